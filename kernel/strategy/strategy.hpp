// What runs when: start with the cheapest bound, and bring in the other engines if it falls short.
#pragma once

#include "core/options.hpp"
#include "core/progress.hpp"

namespace berge {

// Ends only by the `Stopped` that `progress` throws.
[[noreturn]] void run_strategy(const Problem& problem, const Options& options, Progress& progress);

}  // namespace berge
