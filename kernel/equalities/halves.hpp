// Meeting in the middle, in the space of Schroeppel and Shamir: N assignments take the square root
// of N in time and its fourth root in memory. It copes with terms of any size.
#pragma once

#include <memory>

#include "equalities/system.hpp"

namespace berge::equalities {

// Null if the lists would not fit in memory. Nothing is built before the first step.
std::unique_ptr<Enumerator> meet_in_the_middle(const EqualitySystem& system, Progress& progress);

}  // namespace berge::equalities
