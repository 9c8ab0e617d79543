// Sixteen floats, one for each of as many subproblems that share their circuits. The same
// instruction then serves them all, whatever the shape of the circuits.
#pragma once

#include "core/simd.hpp"

namespace berge::dual {

inline constexpr int kLanes = 16;

struct Pack {
  float lane[kLanes];

  float& operator[](int l) { return lane[l]; }
  float operator[](int l) const { return lane[l]; }
};

}  // namespace berge::dual
