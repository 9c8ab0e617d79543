// A share of the objective: the unary costs of a variable, or the cost of a factor.
#pragma once

#include "learning/filter.hpp"

namespace berge::learning {

// It costs at least `base` plus its highest true rung, and just that if the ladder is complete.
struct Term {
  int variable = -1;
  const Factor* factor = nullptr;
  Cost base = 0;
  Ladder complete = {};
  Filter* filter = nullptr;  // if set, it holds the ladder, which may lack rungs

  const Ladder& ladder() const { return filter ? filter->ladder() : complete; }

  std::span<const int> scope() const { return factor ? factor->scope() : std::span(&variable, 1); }

  Cost cost(const Problem& problem, std::span<const int> assignment) const {
    return factor ? factor->cost(assignment) : problem.unary(variable)[assignment[variable]];
  }
};

}  // namespace berge::learning
