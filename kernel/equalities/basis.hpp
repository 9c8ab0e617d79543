// The integer points that satisfy some equalities: an origin plus the combinations of a basis.
// Floats choose the steps that shorten it, but each step is exact, so no point is ever lost.
#pragma once

#include <span>
#include <vector>

#include "core/progress.hpp"
#include "factors/linear.hpp"

namespace berge::equalities {

// The numbers have outgrown what can be computed exactly, or with a known error.
struct OutOfPrecision {};

using Point = std::vector<Sum>;
using Vector = std::vector<double>;

double dot(const Vector& a, const Vector& b);
// Takes from `vector` its parts along orthonormal `axes`, and returns them.
Vector project_out(Vector& vector, std::span<const Vector> axes);

// Lengths are measured where the box 0 <= y <= bounds is the cube from -1 to 1.
class Basis {
 public:
  // No entry is larger.
  static constexpr Sum kLargestEntry = Sum{1} << 30;

  // All the integer points.
  Basis(std::vector<Sum> bounds, Progress& progress);

  // Keeps the points with row * y = target. False if there are none.
  bool impose(const Point& row, Sum target);
  // Reduces the basis (Lenstra, Lenstra and Lovász), and brings the origin near the centre.
  void reduce();
  // One step of block reduction (Schnorr and Euchner), after `reduce`: puts first in the block the
  // shortest vector that it finds there.
  void improve(int first, int size);

  int dimension() const { return vectors_.size(); }
  const Point& vector(int i) const { return vectors_[i]; }
  const Point& origin() const { return origin_; }
  Vector scaled(int i) const;
  Vector scaled_origin() const;
  // The Gram-Schmidt directions and lengths, as of the last `reduce`.
  const std::vector<Vector>& axes() const { return axes_; }
  double length(int i) const { return coordinates_[i][i]; }

 private:
  void subtract(Point& from, double times, const Point& vector);
  void subtract(int i, double times, int j);
  void swap_with_previous(int i);
  void orthogonalise();
  bool reduce_range(int first, int last);
  bool centre_origin();

  Progress* progress_;
  std::vector<Sum> bounds_;
  std::vector<Point> vectors_;
  Point origin_;
  std::vector<Vector> axes_;
  std::vector<Vector> coordinates_;  // of each vector on the axes; lower triangular
};

}  // namespace berge::equalities
