// Reduces the dense tables of a problem before the search: see docs/tables.md.
#pragma once

#include "core/options.hpp"
#include "core/progress.hpp"

namespace berge {

// Runs the strategy on what is left of the problem. Ends only by the `Stopped` of `progress`.
[[noreturn]] void presolve_and_search(const Problem& problem, const Options& options,
                                      Progress& progress);

}  // namespace berge
