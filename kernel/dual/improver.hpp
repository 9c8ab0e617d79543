// Large-neighbourhood search: frees some variables of a solution and solves for them again, a few
// by branch and bound or many by a dive. It takes an equally good solution too, and so drifts
// across plateaus. Without a solution, it mends a guess one broken factor at a time.
#pragma once

#include <optional>

#include "dual/annealing.hpp"
#include "dual/slicer.hpp"
#include "dual/tree.hpp"
#include "lns/neighbourhoods.hpp"

namespace berge::dual {

class Improver {
 public:
  Improver(Climber& climber, const Annealing& annealing, std::uint64_t seed);

  // Searches one neighbourhood.
  void step();
  // Whether something is still broken, and repairs have been succeeding.
  bool is_mending() const { return slicer_->broken() > 0 && failed_repairs_ < 3; }

 private:
  // The two ways to search, each with neighbourhoods that suit it.
  struct Method {
    Neighbourhoods neighbourhoods;
    std::int64_t work = 0;
  };

  void catch_up();
  void mend();
  bool prepare(std::span<const int> free, float temperature, Cost cutoff);
  bool branch(std::span<const int> free);
  bool dive(std::span<const int> free, Cost cutoff);
  void move_to(const std::vector<int>& assignment);

  Climber& climber_;
  Progress& progress_;
  const Annealing& annealing_;
  Random random_;
  Relaxation root_;
  float root_temperature_ = 0;
  std::optional<Slicer> slicer_;
  Cost cost_ = kForbidden;  // of the slicer's assignment
  Cost known_upper_ = kForbidden;
  int failed_repairs_ = 0;
  Method branching_;
  Method diving_;
  Tree tree_;
  Relaxation part_;
};

}  // namespace berge::dual
