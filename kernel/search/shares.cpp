#include "search/shares.hpp"

#include <cmath>

#include "learning/engine.hpp"

namespace berge {
namespace {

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

Shares first_shares(const Problem& problem) {
  const double hard = learning_affinity(problem), global = global_share(problem);
  return {.learning = 0.05 + 4 * std::pow(hard, 3),
          .dual = 0.8 + 0.2 * global,
          .branching = 1 - 0.9 * global};
}

std::int64_t slots(const Problem& problem) {
  std::int64_t total = 0;
  for (const auto& factor : problem.factors()) total += factor->slots();
  return total;
}

}  // namespace berge
