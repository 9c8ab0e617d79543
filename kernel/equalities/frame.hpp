// A reduced basis in floating-point coordinates, with a proof that they are accurate enough.
#pragma once

#include "equalities/basis.hpp"
#include "equalities/columns.hpp"

namespace berge::equalities {

// Let z = origin + sum of counts[i] * vector i be a point of the cube. Its coordinate on axis t is
// origin[t] + sum over i >= t of counts[i] * coordinates[i][t], to within kTolerance. Its part
// outside the axes is `apart`, as accurately.
struct Frame {
  static constexpr double kTolerance = 1e-6;

  // Throws OutOfPrecision if that cannot be shown. The basis has just been reduced.
  Frame(const Basis& basis, const Columns& columns);

  std::vector<Vector> axes;
  std::vector<Vector> coordinates;
  Vector origin;
  Vector apart;

  // A solution costs at least least_cost + prices * (its coordinates on the axes).
  double least_cost = 0;
  Vector prices;
};

}  // namespace berge::equalities
