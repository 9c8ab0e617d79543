// Several rules on one sequence bound far better as one automaton than side by side.
#pragma once

#include <memory>
#include <vector>

#include "core/progress.hpp"

namespace berge {

// Factors with the same total as the problem's. Each chain takes in the factors that read some of
// its variables in the same order, as long as the product stays within its share of a budget.
std::vector<std::shared_ptr<const Factor>> merge_sequences(const Problem& problem,
                                                           Progress& progress);

}  // namespace berge
