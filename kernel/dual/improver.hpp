// Large-neighbourhood search: frees some variables of a solution and solves them by branch and
// bound. It takes an equally good solution too, and so drifts across plateaus.
#pragma once

#include "dual/tree.hpp"
#include "lns/neighbourhoods.hpp"

namespace berge {

class Improver {
 public:
  // `hot` is a temperature at which the relaxation's costs blend.
  Improver(Climber& climber, Relaxation root, float hot, std::uint64_t seed);

  // Searches one neighbourhood. There is a solution.
  void step();

 private:
  Climber& climber_;
  Progress& progress_;
  Relaxation root_;
  float hot_;
  Random random_;
  Neighbourhoods neighbourhoods_;
  Tree tree_;
  std::vector<int> current_;
  Cost cost_ = kForbidden;
  Relaxation part_;
  std::vector<int> removed_;
};

}  // namespace berge
