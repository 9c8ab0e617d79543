// Heads for a solution by fixing the likeliest of the doubtful values, a few at a time, with a
// climb in between. A step that makes the bound jump is tried again with fewer values. It never
// goes further back than that.
#pragma once

#include "dual/climber.hpp"

namespace berge::dual {

class Dive {
 public:
  Dive(Climber& climber, Relaxation root, float temperature, Cost cutoff);

  // Returns whether there is further to go.
  bool step();
  // The assignment that it ended at, or nothing if all cost more than the cutoff.
  const std::vector<int>& found() const { return found_; }

 private:
  struct Place {
    Relaxation node;
    Shifts shifts;
    std::vector<int> choices;  // each variable's likeliest; the doubtful ones first, by probability
    int doubtful = 0;
    double value = 0;  // the smoothed bound
  };

  bool descend();
  bool take(int count, Place& place);
  bool enter(Place& place);
  void climb(Place& place);
  bool move_to(Place& place);

  Climber& climber_;
  float temperature_;
  Cost cutoff_;
  double usual_rise_;
  float pace_;
  Place here_, next_, other_;
  std::vector<int> removed_;
  std::vector<int> found_;
};

}  // namespace berge::dual
