// Turns a problem into its first relaxation.
#pragma once

#include <optional>

#include "core/progress.hpp"
#include "dual/relaxation.hpp"

namespace berge {

struct Relaxed {
  Relaxation relaxation;
  bool is_exact;  // no part of any penalty was left out
};

// Nothing if a factor has no circuit of a reasonable size. The result still needs a Reducer's pass.
// `factors` stand in for the problem's own.
std::optional<Relaxed> relax(const Problem& problem,
                             std::span<const std::shared_ptr<const Factor>> factors,
                             Progress& progress);

}  // namespace berge
