// Sixteen floats, one for each of as many subproblems that share their circuits. The same
// instruction then serves them all, whatever the shape of the circuits.
#pragma once

#include "core/simd.hpp"

// A loop over the lanes, which becomes one vector instruction for each operation.
#if defined(__GNUC__) && !defined(__clang__)
#define BERGE_EACH(l, lanes) \
  _Pragma("GCC ivdep") _Pragma("GCC unroll 1") for (int l = 0; l < (lanes); ++l)
#define BERGE_INLINE [[gnu::always_inline]] inline
#else
#define BERGE_EACH(l, lanes) for (int l = 0; l < (lanes); ++l)
#define BERGE_INLINE inline
#endif

namespace berge::dual {

inline constexpr int kLanes = 16;

struct Pack {
  float lane[kLanes];

  float& operator[](int l) { return lane[l]; }
  float operator[](int l) const { return lane[l]; }
};

}  // namespace berge::dual
