// The costs of two solutions often differ by a multiple of more than one unit, and then a proof can
// stop that much sooner. A common divisor of the costs is one cause. The other is parity: if moving
// whole costs between the circuits can make every gate's even, all totals are alike modulo two, as
// with Hamming distances to words of a fixed weight, or frustrated cycles.
#pragma once

#include "core/progress.hpp"
#include "dual/relaxation.hpp"

namespace berge::dual {

// A multiple of `unit` that divides all such differences. The relaxation prices every assignment in
// full, and nothing has been shifted yet.
Cost granularity(const Relaxation& relaxation, Cost unit, Progress& progress);

}  // namespace berge::dual
