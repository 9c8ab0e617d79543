// The solutions of a system as the points of a lattice that lie in a cube.
#pragma once

#include <memory>

#include "equalities/system.hpp"

namespace berge::equalities {

// Null if the system takes too many columns. Nothing is reduced before the first step, and a step
// may throw OutOfPrecision.
std::unique_ptr<Enumerator> lattice_enumerator(const EqualitySystem& system,
                                               const EqualitySystem::Statistics& statistics,
                                               Progress& progress);

}  // namespace berge::equalities
