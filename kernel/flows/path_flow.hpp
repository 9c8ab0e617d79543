// The monolithic baseline for automata: one unit of flow across the unrolled graph.
#pragma once

#include "core/factor.hpp"

namespace berge {

// The same function as the chain, filtered by a minimum-cost flow and not by passes along it.
std::shared_ptr<Factor> path_flow(std::shared_ptr<const Chain> chain, std::span<const int> sizes);

}  // namespace berge
