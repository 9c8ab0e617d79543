#include "equalities/basis.hpp"

#include <cmath>
#include <functional>

#include "core/simd.hpp"
#include "equalities/shortest.hpp"

namespace berge::equalities {
namespace {

constexpr double kLovasz = 0.99;
// Rounding errors can leave work for another round. Reduction only buys speed, so a few will do.
constexpr int kMostRounds = 8;
// Between two equalities, the basis is reduced once an entry passes this.
constexpr Sum kUntidyEntry = 1 << 6;
constexpr int kWindow = 12;

BERGE_VECTORISED void subtract_reals(double* __restrict from, double times,
                                     const double* __restrict vector, int size) {
  for (int j = 0; j < size; ++j) from[j] -= times * vector[j];
}

// Returns a number that has the highest bit of the largest entry.
BERGE_VECTORISED Sum subtract_integers(Sum* __restrict from, Sum times,
                                       const Sum* __restrict vector, int size) {
  Sum bits = 0;
  for (int j = 0; j < size; ++j) bits |= std::abs(from[j] -= times * vector[j]);
  return bits;
}

// start - row * point. It is worked out modulo 2^64, and floats show that it did not wrap.
Sum remainder_of(Sum start, const Point& row, const Point& point) {
  std::uint64_t exact = start;
  double rough = start, size = std::abs(rough);
  for (int j = 0; j < row.size(); ++j) {
    exact -= static_cast<std::uint64_t>(row[j]) * point[j];
    const double term = static_cast<double>(row[j]) * point[j];
    rough -= term, size += std::abs(term);
  }
  if (std::abs(rough) + 1e-12 * size >= 0x1p62) throw OutOfPrecision{};
  return static_cast<Sum>(exact);
}

}  // namespace

double dot(const Vector& a, const Vector& b) {
  double sums[4] = {};
  std::size_t j = 0;
  for (; j + 4 <= a.size(); j += 4) {
    for (int lane = 0; lane < 4; ++lane) sums[lane] += a[j + lane] * b[j + lane];
  }
  for (; j < a.size(); ++j) sums[0] += a[j] * b[j];
  return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

Vector project_out(Vector& vector, std::span<const Vector> axes) {
  Vector parts(axes.size());
  // The second pass removes what rounding left.
  for (int pass = 0; pass < 2; ++pass) {
    for (int i = 0; i < axes.size(); ++i) {
      const double part = dot(vector, axes[i]);
      subtract_reals(vector.data(), part, axes[i].data(), vector.size());
      parts[i] += part;
    }
  }
  return parts;
}

Basis::Basis(std::vector<Sum> bounds, Progress& progress)
    : progress_(&progress), bounds_(std::move(bounds)) {
  for (int j = 0; j < bounds_.size(); ++j) {
    vectors_.emplace_back(bounds_.size(), 0)[j] = 1;
    origin_.push_back(bounds_[j] / 2);
  }
}

Vector Basis::scaled(int i) const {
  Vector vector(bounds_.size());
  for (int j = 0; j < vector.size(); ++j) vector[j] = 2.0 * vectors_[i][j] / bounds_[j];
  return vector;
}

Vector Basis::scaled_origin() const {
  Vector vector(bounds_.size());
  for (int j = 0; j < vector.size(); ++j) vector[j] = (2.0 * origin_[j] - bounds_[j]) / bounds_[j];
  return vector;
}

// Euclid's algorithm on the first few vectors, until only one of them changes the row's sum. The
// others just take their multiples off, which leaves most of an earlier reduction standing.
bool Basis::impose(const Point& row, Sum target) {
  const auto untidy = [](const Point& vector) {
    return std::ranges::any_of(vector, [](Sum entry) { return std::abs(entry) > kUntidyEntry; });
  };
  if (untidy(origin_) || std::ranges::any_of(vectors_, untidy)) reduce();

  Sum excess = -remainder_of(target, row, origin_);
  std::vector<Sum> sums;
  for (const Point& vector : vectors_) sums.push_back(-remainder_of(0, row, vector));
  progress_->spend(3 * row.size() * sums.size());
  const auto take_most = [&](Point& from, Sum& sum, int pivot) {
    subtract(from, sum / sums[pivot], vectors_[pivot]);
    sum %= sums[pivot];
  };
  for (int window = std::min(kWindow, dimension());;) {
    int largest = -1, second = -1;
    for (int i = 0; i < window; ++i) {
      if (sums[i] == 0 || (second >= 0 && std::abs(sums[i]) < std::abs(sums[second]))) continue;
      second = i;
      if (largest < 0 || std::abs(sums[i]) >= std::abs(sums[largest])) std::swap(largest, second);
    }
    progress_->spend(10 * dimension());
    if (largest >= 0) {
      take_most(origin_, excess, largest);
      for (int i = window; i < dimension(); ++i) take_most(vectors_[i], sums[i], largest);
    }
    if (second >= 0) {
      take_most(vectors_[largest], sums[largest], second);
    } else if (std::any_of(sums.begin() + window, sums.end(), std::identity{})) {
      window = std::min(window + kWindow, dimension());
    } else {
      if (largest >= 0) vectors_.erase(vectors_.begin() + largest);
      return excess == 0;
    }
  }
}

void Basis::subtract(Point& from, double times, const Point& vector) {
  if (times == 0) return;
  if (!(std::abs(times) <= kLargestEntry) ||
      subtract_integers(from.data(), static_cast<Sum>(times), vector.data(), from.size()) >=
          kLargestEntry) {
    throw OutOfPrecision{};
  }
  progress_->spend(20 + from.size() / 2);
}

void Basis::subtract(int i, double times, int j) {
  subtract(vectors_[i], times, vectors_[j]);
  subtract_reals(coordinates_[i].data(), times, coordinates_[j].data(), j + 1);
}

// A reflection of two axes keeps the coordinates triangular.
void Basis::swap_with_previous(int i) {
  vectors_[i].swap(vectors_[i - 1]);
  coordinates_[i].swap(coordinates_[i - 1]);
  const double a = coordinates_[i - 1][i - 1], b = coordinates_[i - 1][i];
  const double norm = std::sqrt(a * a + b * b), cosine = a / norm, sine = b / norm;
  for (int k = i - 1; k < dimension(); ++k) {
    double* pair = &coordinates_[k][i - 1];
    const double x = pair[0], y = pair[1];
    pair[0] = cosine * x + sine * y, pair[1] = sine * x - cosine * y;
  }
  coordinates_[i - 1][i] = 0;
  progress_->spend(50 + 2 * (dimension() - i));
}

void Basis::orthogonalise() {
  axes_.clear(), coordinates_.clear();
  for (int i = 0; i < dimension(); ++i) {
    Vector axis = scaled(i);
    Vector& coordinates = coordinates_.emplace_back(project_out(axis, axes_));
    coordinates.resize(dimension(), 0);
    coordinates[i] = std::sqrt(dot(axis, axis));
    if (!(coordinates[i] > 0)) throw OutOfPrecision{};
    for (double& entry : axis) entry /= coordinates[i];
    axes_.push_back(std::move(axis));
    progress_->spend((i + 4) * (20 + bounds_.size()));
  }
}

// Reduces the vectors before `last`, given that those before `first` are. Says if any changed.
bool Basis::reduce_range(int first, int last) {
  bool changed = false;
  const auto shorten = [&](int i, int j) {
    if (std::abs(coordinates_[i][j]) <= 0.501 * length(j)) return;
    subtract(i, std::round(coordinates_[i][j] / length(j)), j);
    changed = true;
  };
  for (int i = std::max(first, 1); i < last;) {
    shorten(i, i - 1);
    const double along = coordinates_[i][i - 1];
    if (along * along + length(i) * length(i) < kLovasz * length(i - 1) * length(i - 1)) {
      swap_with_previous(i);
      changed = true;
      i = std::max(i - 1, 1);
    } else {
      for (int j = i - 2; j >= 0; --j) shorten(i, j);
      progress_->spend(10 + 2 * i);
      ++i;
    }
  }
  return changed;
}

// Babai's nearest planes. Says if the origin moved.
bool Basis::centre_origin() {
  Vector origin = scaled_origin();
  Vector parts = project_out(origin, axes_);
  bool moved = false;
  for (int i = dimension() - 1; i >= 0; --i) {
    if (std::abs(parts[i]) <= 0.501 * length(i)) continue;
    const double times = std::round(parts[i] / length(i));
    subtract(origin_, times, vectors_[i]);
    subtract_reals(parts.data(), times, coordinates_[i].data(), i + 1);
    moved = true;
  }
  return moved;
}

void Basis::reduce() {
  orthogonalise();
  for (int round = 0; round < kMostRounds && reduce_range(0, dimension()); ++round) orthogonalise();
  for (int round = 0; round < kMostRounds && centre_origin(); ++round) continue;
}

void Basis::improve(int first, int size) {
  const int last = std::min(first + size, dimension());
  Vector counts = shorter_vector(coordinates_, first, last, kLovasz, *progress_);
  // Euclid's algorithm again, on neighbours, until the combination is the block's first vector.
  for (int k = std::ssize(counts) - 1; k > 0; --k) {
    while (counts[k] != 0) {
      const double times = std::round(counts[k - 1] / counts[k]);
      subtract(first + k, -times, first + k - 1);
      counts[k - 1] -= times * counts[k];
      swap_with_previous(first + k);
      std::swap(counts[k], counts[k - 1]);
    }
  }
  reduce_range(counts.empty() ? last - 1 : first, std::min(last + 1, dimension()));
}

}  // namespace berge::equalities
