#include "strategy/shares.hpp"

#include <cmath>

#include "learning/engine.hpp"
#include "messages/filter.hpp"

namespace berge {
namespace {

constexpr std::int64_t kHeadStartPerSlot = 20'000;
constexpr std::int64_t kLongestHeadStart = 300'000'000;

// The share of the factors' slots that belong to long factors, where local consistencies are weak.
double global_share(const Problem& problem) {
  double all = 1, global = 0;
  for (const auto& factor : problem.factors()) {
    all += factor->slots();
    global += factor->arity() > 4 ? factor->slots() : 0;
  }
  return global / all;
}

}  // namespace

Shares first_shares(const Problem& problem, const Options& options) {
  const double hard = learning_affinity(problem), global = global_share(problem);
  // Messages climb towards the same bound as the dual engine, and on small tables far more cheaply.
  if (options.uses(Technique::kBranching) && suits_messages(problem, options)) {
    return {
        .local_search = 0.5, .learning = 0.05 + 2 * std::pow(hard, 3), .dual = 0.1, .branching = 3};
  }
  return {.local_search = 0.3,
          .learning = 0.05 + 4 * std::pow(hard, 3),
          .dual = 0.8 + 0.2 * global,
          .branching = 1 - 0.9 * global};
}

std::int64_t learning_head_start(const Problem& problem) {
  if (problem.top() > problem.unit()) return 0;
  std::size_t occurrences = 0;
  for (const auto& factor : problem.factors()) occurrences += factor->arity();
  const bool has_cycles = occurrences >= problem.variables() + problem.factors().size();
  if (!has_cycles || global_share(problem) < 0.5 || learning_affinity(problem) < 0.8) return 0;
  return std::min(kHeadStartPerSlot * slots(problem), kLongestHeadStart);
}

std::int64_t slots(const Problem& problem) {
  std::int64_t total = 0;
  for (const auto& factor : problem.factors()) total += factor->slots();
  return total;
}

}  // namespace berge
