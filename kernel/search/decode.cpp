#include "search/decode.hpp"

#include <ranges>

namespace berge {

void decode(const Network& network, Progress& progress) {
  const Problem& problem = network.problem();
  std::vector<int> assignment(problem.variables(), -1);
  std::vector<Cost> weights(problem.largest_size()), least(weights), score(weights);
  std::vector<std::unique_ptr<Marginals>> workspaces;

  const auto load = [&](int f, int position) {
    const int x = problem.factor(f).scope()[position];
    for (int a = 0; a < problem.size(x); ++a) {
      const Cost unary = assignment[x] < 0    ? network.unary(x)[a]
                         : a == assignment[x] ? 0
                                              : kForbidden;
      weights[a] = add(unary, -network.shifts(f, position)[a]);
    }
    workspaces[f]->set(position, weights.data());
  };
  for (const auto& factor : problem.factors()) {
    workspaces.push_back(factor->watched_marginals(progress));
    for (int i = 0; i < factor->arity(); ++i) load(workspaces.size() - 1, i);
    progress.spend(100 + 4 * factor->slots());
  }

  for (int x : problem.order() | std::views::reverse) {
    const Cost* unary = network.unary(x);
    std::copy_n(unary, problem.size(x), score.begin());
    for (const auto [f, position] : problem.occurrences(x)) {
      progress.spend(workspaces[f]->least(position, 0, least.data()));
      for (int a = 0; a < problem.size(x); ++a) {
        if (!is_forbidden(score[a])) score[a] = add(score[a], least[a] - unary[a]);
      }
    }
    const auto best = std::min_element(score.begin(), score.begin() + problem.size(x));
    if (is_forbidden(*best)) return;
    assignment[x] = best - score.begin();
    for (const auto [f, position] : problem.occurrences(x)) load(f, position);
  }
  progress.offer(assignment);
}

}  // namespace berge
