#include "factors/unroll.hpp"

#include <numeric>
#include <stdexcept>

namespace berge {
namespace {

// Sorted, and shared by consecutive boundaries that have the same states.
using States = std::shared_ptr<const std::vector<int>>;

States share(std::vector<int> states, const States& neighbour) {
  if (neighbour && *neighbour == states) return neighbour;
  return std::make_shared<const std::vector<int>>(std::move(states));
}

class Unroller {
 public:
  Unroller(std::span<const int> sizes, std::span<const Cost> starts,
           std::span<const Transitions* const> steps, std::span<const Cost> ends)
      : sizes_(sizes), starts_(starts), steps_(steps), ends_(ends), n_(steps.size()) {
    int states = starts.size();
    for (const Transitions* step : steps) {
      if (step->sources() != states) throw std::invalid_argument("the layers do not join");
      states = step->targets();
      if (states > number_.size()) number_.resize(states, -1);
    }
    if (ends.size() != states) throw std::invalid_argument("the layers do not join");
  }

  Chain::Layers run() {
    const std::vector<States> reached = reach();
    Chain::Layers layers(n_);
    std::vector<States> live(n_ + 1);
    std::vector<int> accepting = *reached[n_];
    std::erase_if(accepting, [&](int q) { return is_forbidden(ends_[q]); });
    live[n_] = share(std::move(accepting), nullptr);
    for (int i = n_ - 1; i >= 0; --i) {
      const bool inner = i > 0 && i + 2 < n_;
      if (inner && repeats(i + 1) && reached[i] == reached[i + 1] && live[i + 1] == live[i + 2]) {
        live[i] = live[i + 1];
        layers[i] = layers[i + 1];
        continue;
      }
      std::vector<int> sources;
      layers[i] = trim(i, *reached[i], *live[i + 1], sources);
      live[i] = share(std::move(sources), live[i + 1]);
    }
    return layers;
  }

 private:
  bool repeats(int i) const { return steps_[i] == steps_[i - 1] && sizes_[i] == sizes_[i - 1]; }

  std::vector<States> reach() {
    std::vector<int> states;
    for (int q = 0; q < starts_.size(); ++q) {
      if (!is_forbidden(starts_[q])) states.push_back(q);
    }
    std::vector<States> reached{share(states, nullptr)};
    for (int i = 0; i < n_; ++i) {
      if (i > 0 && repeats(i) && reached[i] == reached[i - 1]) {
        reached.push_back(reached[i]);
        continue;
      }
      states.clear();
      for (int q : *reached[i]) {
        for (const Transition& t : steps_[i]->from(q)) {
          if (t.value >= sizes_[i] || number_[t.target] == 0) continue;
          number_[t.target] = 0;
          states.push_back(t.target);
        }
      }
      for (int q : states) number_[q] = -1;
      std::ranges::sort(states);
      reached.push_back(share(states, reached[i]));
    }
    return reached;
  }

  // The layer of the arcs from `reached` into `targets`, whose sources are put in `sources`.
  std::shared_ptr<const Layer> trim(int i, const std::vector<int>& reached,
                                    const std::vector<int>& targets, std::vector<int>& sources) {
    const bool first = i == 0, last = i == n_ - 1;
    for (int k = 0; k < targets.size(); ++k) number_[targets[k]] = last ? 0 : k;
    kept_.clear();
    for (int q : reached) {
      const std::size_t before = kept_.size();
      const int source = first ? 0 : sources.size();
      for (const Transition& t : steps_[i]->from(q)) {
        if (t.value >= sizes_[i] || number_[t.target] < 0) continue;
        const Cost cost = t.cost + (first ? starts_[q] : 0) + (last ? ends_[t.target] : 0);
        if (cost < kMaxTop) kept_.push_back({source, t.value, number_[t.target], cost});
      }
      if (kept_.size() > before) sources.push_back(q);
    }
    for (int q : targets) number_[q] = -1;
    return std::make_shared<Layer>(first ? 1 : sources.size(), sizes_[i], last ? 1 : targets.size(),
                                   kept_);
  }

  std::span<const int> sizes_;
  std::span<const Cost> starts_;
  std::span<const Transitions* const> steps_;
  std::span<const Cost> ends_;
  int n_;
  std::vector<int> number_;  // -1 between uses
  std::vector<Transition> kept_;
};

}  // namespace

Transitions::Transitions(int sources, int targets, std::span<const Transition> transitions)
    : targets_(targets), first_(sources + 1, 0) {
  for (const Transition& t : transitions) {
    if (t.source < 0 || t.source >= sources || t.target < 0 || t.target >= targets || t.value < 0) {
      throw std::invalid_argument("a transition is out of range");
    }
    first_[t.source + 1] += !is_forbidden(t.cost);
  }
  std::partial_sum(first_.begin(), first_.end(), first_.begin());
  sorted_.resize(first_.back());
  std::vector<int> next = first_;
  for (const Transition& t : transitions) {
    if (!is_forbidden(t.cost)) sorted_[next[t.source]++] = t;
  }
}

std::shared_ptr<Chain> unroll(std::vector<int> scope, std::span<const int> sizes,
                              std::span<const Cost> starts,
                              std::span<const Transitions* const> steps,
                              std::span<const Cost> ends) {
  if (steps.empty() || steps.size() != sizes.size()) {
    throw std::invalid_argument("a chain needs one layer a variable, and at least one");
  }
  return std::make_shared<Chain>(std::move(scope), Unroller(sizes, starts, steps, ends).run());
}

}  // namespace berge
