// The root's ascent: from a temperature at which all costs blend, halved stage by stage until a
// finer bound would be wasted. That depends on the gap, so a better solution can make it go on.
#pragma once

#include <vector>

#include "core/random.hpp"
#include "dual/climber.hpp"

namespace berge::dual {

class Annealing {
 public:
  Annealing(Climber& climber, Relaxation root);
  // A copy for another thread's climber.
  Annealing(Climber& climber, const Annealing& other);

  bool is_cold() const;
  // One stage. Reports the bound, and the solution that rounding gives.
  void cool();

  const Relaxation& root() const { return root_; }
  // The first temperature, and the one of the next stage.
  float hot() const { return hot_; }
  float temperature() const { return temperature_; }

  // A random one that suits a dive.
  float diving_temperature(Random& random) const;
  // Each variable's likeliest value at the last stage.
  const std::vector<int>& guess() const { return guess_; }

 private:
  struct Stage {
    float temperature;
    Cost bound;
  };

  void reduce(const Shifts& shifts);

  Climber& climber_;
  Progress& progress_;
  Relaxation root_;
  float hot_;
  float temperature_;
  std::vector<Stage> stages_;
  std::vector<int> guess_;
};

}  // namespace berge::dual
