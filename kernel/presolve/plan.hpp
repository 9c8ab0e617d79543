// An order in which every variable can be eliminated within the memory budget, if one is found.
#pragma once

#include <optional>
#include <vector>

#include "presolve/draft.hpp"

namespace berge::presolve {

struct Plan {
  std::vector<int> order;
  double work = 0;
};

std::optional<Plan> plan_elimination(Draft& draft);

}  // namespace berge::presolve
