#include "equalities/completion.hpp"

#include "core/engine.hpp"

namespace berge::equalities {

Completion::Completion(const Problem& problem, const EqualitySystem& system, std::uint64_t seed,
                       Progress& progress)
    : problem_(problem), system_(system), progress_(progress), seed_(seed) {
  std::vector<char> settled(problem.variables(), 0);
  for (const auto& unknown : system.unknowns) {
    if (unknown.variable < 0) continue;
    settled[unknown.variable] = std::ranges::all_of(
        unknown.choices, [](const auto& choice) { return choice.values.size() == 1; });
  }
  for (int x = 0; x < problem.variables(); ++x) {
    const auto unary = problem.unary(x);
    assignment_.push_back(std::ranges::min_element(unary) - unary.begin());
    open_ += !settled[x] && problem.size(x) > 1 &&
             std::ranges::any_of(problem.occurrences(x), [&](const Occurrence& occurrence) {
               return !system.implied[occurrence.factor];
             });
  }
  for (const auto& factor : problem.factors()) slots_ += factor->slots();
}

double Completion::estimate() const { return slots_ * (open_ ? 100.0 + 10.0 * open_ : 2.0); }

void Completion::start(std::span<const int> choices) {
  progress_.count_node();
  progress_.spend(5 * choices.size());
  Cost cost = system_.base_cost;
  for (int u = 0; u < choices.size(); ++u) {
    const auto& [x, options] = system_.unknowns[u];
    if (x < 0) continue;
    cost = add(cost, options[choices[u]].cost);
    assignment_[x] = options[choices[u]].values[0];
  }
  if (cost > progress_.cutoff()) return;
  progress_.spend(slots_);
  progress_.offer(assignment_);
  if (open_ > 0 && cost <= progress_.cutoff()) search(choices);
}

void Completion::search(std::span<const int> choices) {
  if (!search_) {
    search_.emplace(problem_, progress_, Level::kExistential, seed_);
    if (!search_->filter_root(Level::kExistential)) progress_.raise_lower(kForbidden);
  }
  std::vector<Decision> decisions;
  for (int u = 0; u < choices.size(); ++u) {
    const auto& [x, options] = system_.unknowns[u];
    if (x < 0) continue;
    std::vector<int> values = options[choices[u]].values;
    std::ranges::sort(values);
    decisions.push_back({x, values.front(), values.back(), true});
    for (int k = 1; k < values.size(); ++k) {
      if (values[k - 1] + 1 < values[k])
        decisions.push_back({x, values[k - 1] + 1, values[k] - 1, false});
    }
  }
  search_->start(decisions, 0);
}

bool Completion::finish(std::int64_t until) {
  if (!search_) return true;
  search_->run(kForever, until);
  return search_->exhausted();
}

}  // namespace berge::equalities
