#pragma once

#include "bounds/network.hpp"
#include "core/progress.hpp"

namespace berge {

// Offers the assignment found by following the cheapest tuples from the end of the order back to
// its start, without propagation. On a Berge-acyclic network that is T-DAC, this is an optimum.
void decode(const Network& network, Progress& progress);

}  // namespace berge
