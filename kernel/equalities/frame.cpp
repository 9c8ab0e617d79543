#include "equalities/frame.hpp"

#include <cmath>

namespace berge::equalities {
namespace {

// Counts stay below this, so that a point's entries are exact in 64 bits.
constexpr double kLargestCount = 1 << 23;
constexpr double kSkew = 1e-10;

double norm(const Vector& vector) { return std::sqrt(dot(vector, vector)); }

// Written so that a NaN fails.
void require(bool holds) {
  if (!holds) throw OutOfPrecision{};
}

// The length of row i of the inverse of the coordinates: count i changes by at most this much for
// each unit that the point moves.
double sensitivity(const std::vector<Vector>& coordinates, int i) {
  Vector row(coordinates.size(), 0);
  row[i] = 1 / coordinates[i][i];
  for (int k = i + 1; k < row.size(); ++k) row[k] = -dot(row, coordinates[k]) / coordinates[k][k];
  return norm(row);
}

}  // namespace

Frame::Frame(const Basis& basis, const Columns& columns) : axes(basis.axes()) {
  const int n = columns.size(), d = basis.dimension();
  const Vector start = basis.scaled_origin();
  project_out(apart = start, axes);

  Vector rest(n);  // the prices in the cube's terms, and then their part outside the axes
  double magnitude = std::abs(columns.constant);
  least_cost = columns.constant;
  for (int j = 0; j < n; ++j) {
    rest[j] = columns.prices[j] * columns.bounds[j] / 2;
    least_cost += rest[j], magnitude += std::abs(rest[j]);
  }
  const double price_scale = std::max(1.0, norm(rest)), apart_scale = std::max(1.0, norm(apart));
  prices = project_out(rest, axes);
  least_cost += dot(rest, start) - 2 * (d + 2) * kTolerance * price_scale - 1e-12 * magnitude;

  // The skews below bound this only for an origin that is near the cube.
  require(std::abs(dot(apart, start) - dot(apart, apart)) <= kTolerance / 2 * apart_scale);
  for (int t = 0; t < d; ++t) {
    origin.push_back(dot(axes[t], start));
    require(std::abs(dot(axes[t], apart)) <= kSkew * apart_scale);
    for (int s = 0; s <= t; ++s) require(std::abs(dot(axes[t], axes[s]) - (s == t)) <= kSkew);
  }

  // What one count of each vector can add to the error: its measured parts along the directions
  // that it is taken to be square to, and the rounding of every sum that it enters.
  const double rounding = 4 * (n + 2) * 0x1p-52;
  Vector errors;
  for (int i = 0; i < d; ++i) {
    const Vector vector = basis.scaled(i);
    Vector& parts = coordinates.emplace_back(d, 0);
    double stray = std::max(std::abs(dot(apart, vector)) / apart_scale,
                            std::abs(dot(rest, vector)) / price_scale);
    for (int t = 0; t < d; ++t) {
      const double part = dot(axes[t], vector);
      t <= i ? parts[t] = part : stray = std::max(stray, std::abs(part));
    }
    require(parts[i] > 0);
    errors.push_back(stray + rounding * norm(vector));
  }

  // With e the error, |count i| <= sensitivity i * (radius + (sqrt(d) + 1) * e), and so
  // e <= growth * (radius + (sqrt(d) + 1) * e) + the origin's own rounding. That bounds e.
  const double radius = 1.01 * (std::sqrt(n) + norm(start)) + 1;
  double growth = 0;
  for (int i = 0; i < d; ++i) {
    const double factor = sensitivity(coordinates, i);
    require(2 * factor * radius <= kLargestCount);
    growth += errors[i] * factor;
  }
  require(growth * (std::sqrt(d) + 1) <= 0.5);
  require(2 * (growth + rounding) * radius <= kTolerance);
}

}  // namespace berge::equalities
