#include "search/branching.hpp"

#include <tuple>

namespace berge {

Branching::Branching(const Consistency& consistency, std::uint64_t seed)
    : consistency_(consistency),
      network_(consistency.network()),
      problem_(network_.problem()),
      conflicts_(problem_.factors().size(), 1) {
  // Costs gather at the end of the order, so by default search starts there.
  for (int x = 0; x < problem_.variables(); ++x) priority_.push_back(problem_.rank(x));
  if (seed != 0) Random(seed).shuffle(priority_);
}

Decision Branching::choose() {
  const int x = choose_variable();
  const int a = choose_value(x);
  if (network_.size(x) <= kLargestEnumerated) return {x, a, a, true};
  int middle = -1;
  for (int seen = 0; seen < network_.size(x) / 2;) seen += network_.contains(x, ++middle);
  return {x, 0, middle, a <= middle};
}

void Branching::note_failure(const Decision& decision) {
  last_conflict_ = decision.variable;
  if (consistency_.culprit() >= 0) conflicts_[consistency_.culprit()] += 1;
}

int Branching::choose_variable() {
  if (last_conflict_ >= 0 && network_.size(last_conflict_) > 1) return last_conflict_;
  last_conflict_ = -1;
  int best = -1;
  std::tuple<bool, float, int> best_key;
  std::int64_t work = 0;
  for (int x : network_.unfixed()) {
    float weight = 0;
    for (const auto [f, position] : problem_.occurrences(x)) {
      weight += consistency_.is_active(f) ? conflicts_[f] : 0;
    }
    work += 4 + problem_.occurrences(x).size();
    const std::tuple key{!problem_.is_auxiliary(x), weight / network_.size(x), priority_[x]};
    if (best < 0 || key > best_key) best = x, best_key = key;
  }
  consistency_.progress().spend(work);
  return best;
}

// The best solution's value if it is free, since better solutions tend to lie near it.
int Branching::choose_value(int x) const {
  const Progress& progress = consistency_.progress();
  if (progress.has_solution() && network_.unary(x)[progress.solution()[x]] == 0) {
    return progress.solution()[x];
  }
  return consistency_.support(x);
}

}  // namespace berge
