#include "learning/exclusions.hpp"

#include <iterator>
#include <unordered_map>

namespace berge::learning {

Exclusions::Exclusions(Sat& sat, std::span<const Literal> literals, const Progress& progress,
                       std::int64_t until)
    : sat_(sat), neighbours_(literals.size()) {
  std::unordered_map<Literal, int> vertices;
  for (int i = 0; i < literals.size(); ++i) vertices[literals[i]] = i;
  if (!sat.settle()) return;
  const std::size_t facts = sat.trail().size();
  for (int i = 0; i < literals.size() && progress.work() < until; ++i) {
    if (!sat.is_free(literals[i])) continue;
    if (sat.try_literal(literals[i])) {
      for (Literal implied : std::span(sat.trail()).subspan(facts)) {
        const auto found = vertices.find(negated(implied));
        sat.spend(found == vertices.end() ? 20 : 200);
        if (found == vertices.end()) continue;
        neighbours_[i].push_back(found->second);
        neighbours_[found->second].push_back(i);
      }
    }
    sat.backtrack(0);
  }
  for (auto& around : neighbours_) {
    std::ranges::sort(around);
    around.erase(std::unique(around.begin(), around.end()), around.end());
  }
}

std::vector<int> Exclusions::clique(int seed, const std::function<Cost(int)>& weight) const {
  std::vector<int> clique{seed}, candidates = neighbours_[seed], common;
  sat_.spend(20 + 5 * candidates.size());
  std::erase_if(candidates, [&](int vertex) { return weight(vertex) == 0; });
  while (!candidates.empty()) {
    clique.push_back(std::ranges::max(candidates, {}, weight));
    const auto& around = neighbours_[clique.back()];
    sat_.spend(5 * (candidates.size() + around.size()));
    common.clear();
    std::ranges::set_intersection(candidates, around, std::back_inserter(common));
    candidates.swap(common);
  }
  return clique;
}

}  // namespace berge::learning
