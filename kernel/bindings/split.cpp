#include "splitting/split.hpp"

#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/tuple.h>

#include "bindings/bindings.hpp"

namespace berge {
namespace {

using Pieces = std::vector<std::pair<std::vector<std::tuple<int, int, int, bool>>, Cost>>;

std::optional<Pieces> pieces_of(const Problem& problem, const Options& options, Progress& progress,
                                int count) {
  Pieces pieces;
  try {
    for (const auto& [decisions, bound] : splitting::split(problem, options, progress, count)) {
      pieces.push_back({{}, bound});
      for (const auto [x, first, last, inside] : decisions) {
        pieces.back().first.emplace_back(x, first, last, inside);
      }
    }
  } catch (const Stopped& stopped) {
    if (stopped.reason != StopReason::kProof) return std::nullopt;
  }
  return pieces;
}

Cost step_of(const Problem& problem, Progress& progress) {
  try {
    return splitting::cost_step(problem, progress);
  } catch (const Stopped&) {
    return problem.unit();
  }
}

bool assume_bound(Progress& progress, Cost bound) {
  try {
    progress.raise_lower(bound);
    return true;
  } catch (const Stopped&) {
    return false;
  }
}

}  // namespace

void bind_split(nb::module_& module) {
  module.def("split", pieces_of, "problem"_a, "options"_a, "progress"_a, "count"_a, kUnlocked,
             "The decisions and the bound of each piece, or None if a limit came first.");
  module.def("cost_step", step_of, "problem"_a, "progress"_a, kUnlocked);
  module.def("assume_bound", assume_bound, "progress"_a, "bound"_a,
             "Starts from a bound proved earlier. False if that leaves nothing to search.");
}

}  // namespace berge
