// Turns a problem into its first relaxation.
#pragma once

#include <optional>

#include "core/progress.hpp"
#include "dual/relaxation.hpp"

namespace berge::dual {

struct Relaxed {
  Relaxation relaxation;
  bool is_exact;  // no part of any penalty was left out
};

// `factors` stand in for the problem's own. One that has no circuit of a reasonable size counts for
// nothing until a solution is priced; if most are such, there is no result. The relaxation still
// needs a Reducer's pass.
std::optional<Relaxed> relax(const Problem& problem,
                             std::span<const std::shared_ptr<const Factor>> factors,
                             Progress& progress);

}  // namespace berge::dual
