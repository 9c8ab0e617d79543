#include "search/enumerate.hpp"

#include <utility>

namespace berge {
namespace {

// Where every solution costs the same, arc consistency removes all that a stronger level would.
Level level_for(const Problem& problem, const Options& options) {
  const bool only_forbids = problem.top() <= problem.unit();
  return options.level == Level::kAuto && only_forbids ? Level::kArc : options.level;
}

}  // namespace

Enumeration::Enumeration(const Problem& problem, Progress& progress, const Options& options)
    : problem_(problem),
      progress_(progress),
      network_(problem),
      consistency_(network_, progress, level_for(problem, options)),
      branching_(consistency_, options.seed) {}

std::optional<std::vector<int>> Enumeration::next(Cost ceiling) {
  ceiling_ = std::min(ceiling, progress_.cutoff());
  try {
    return search();
  } catch (const Stopped& stopped) {
    reason_ = stopped.reason;
    return std::nullopt;
  }
}

std::optional<std::vector<int>> Enumeration::search() {
  bool open = !std::exchange(started_, true) && filter();
  while (open || backtrack()) {
    if (!network_.unfixed().empty()) {
      const Decision decision = branching_.choose();
      choices_.push_back({decision, network_.trail().mark()});
      open = take(decision);
      continue;
    }
    std::vector<int> solution(problem_.variables());
    for (int x = 0; x < solution.size(); ++x) solution[x] = network_.cheapest(x);
    progress_.spend(4 * (solution.size() + problem_.factors().size()));
    open = false;
    if (problem_.cost(solution) > ceiling_) continue;
    while (!choices_.empty() && problem_.is_auxiliary(choices_.back().decision.variable)) {
      choices_.pop_back();
    }
    solution.resize(problem_.first_auxiliary());
    return solution;
  }
  return std::nullopt;
}

bool Enumeration::take(Decision decision) {
  progress_.count_node();
  decision.apply(network_);
  if (filter()) return true;
  // Branching returns to the last failure first, which must not put an auxiliary before the rest.
  if (!problem_.is_auxiliary(decision.variable)) branching_.note_failure(decision);
  return false;
}

bool Enumeration::filter() {
  do {
    if (!consistency_.propagate() || network_.constant() > ceiling_) return false;
    for (int x = 0; x < problem_.variables(); ++x) {
      network_.prune(x, ceiling_ - network_.constant());
    }
    progress_.spend(problem_.variables());
  } while (network_.has_changes());
  return true;
}

bool Enumeration::backtrack() {
  while (!choices_.empty()) {
    const Choice choice = choices_.back();
    choices_.pop_back();
    network_.undo(choice.mark);
    if (take(choice.decision.opposite())) return true;
  }
  return false;
}

}  // namespace berge
