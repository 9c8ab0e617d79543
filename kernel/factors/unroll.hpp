// Turns transitions into a chain that holds only the arcs on some accepted path.
#pragma once

#include "factors/chain.hpp"

namespace berge {

// Transitions indexed by source. One such set usually serves many positions.
class Transitions {
 public:
  // Forbidden transitions are dropped.
  Transitions(int sources, int targets, std::span<const Transition> transitions);

  int sources() const { return first_.size() - 1; }
  int targets() const { return targets_; }
  std::span<const Transition> from(int source) const {
    return {sorted_.data() + first_[source], sorted_.data() + first_[source + 1]};
  }

 private:
  int targets_;
  std::vector<int> first_;
  std::vector<Transition> sorted_;
};

// `steps[i]` reads `scope[i]`, which is not empty. `starts` and `ends` price the states at either
// end. Time is linear in the arcs reached, and nothing where consecutive layers repeat.
std::shared_ptr<Chain> unroll(std::vector<int> scope, std::span<const int> sizes,
                              std::span<const Cost> starts,
                              std::span<const Transitions* const> steps,
                              std::span<const Cost> ends);

}  // namespace berge
