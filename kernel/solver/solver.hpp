#pragma once

#include "core/options.hpp"
#include "core/progress.hpp"

namespace berge {

// Solves until a proof or a limit, and says which. The answer is in `progress`.
StopReason solve(const Problem& problem, const Options& options, Progress& progress);

// Raises the bound of `progress` to the one that `level` gives at the root.
StopReason bound(const Problem& problem, Level level, Progress& progress);

}  // namespace berge
