// Removes the values of a variable that no tuple supports, and by dead-end elimination (Goldstein's
// rule) those that another value matches or beats whatever the neighbours take.
#pragma once

#include <vector>

#include "presolve/draft.hpp"

namespace berge::presolve {

class Dominance {
 public:
  explicit Dominance(Draft& draft) : draft_(draft) {}

  // Without `comparing`, only the unsupported values go.
  void filter(int x, bool comparing);

 private:
  void measure(int x);
  bool dominates(int b, int a);

  struct Part {
    const Cost* costs;
    Axis axis;
  };

  Draft& draft_;
  // Of the variable in hand.
  std::vector<Part> parts_;
  std::vector<Cost> least_;  // of each part, then each value
  std::vector<Cost> best_;   // the unary cost of each value, plus its least in all parts
};

}  // namespace berge::presolve
