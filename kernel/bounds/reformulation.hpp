// A problem brought to a consistency level at the root, for callers who want the network itself.
// Its bounds go to the Progress, which throws when they prove that there is no solution.
#pragma once

#include <span>

#include "bounds/network.hpp"
#include "core/options.hpp"
#include "core/progress.hpp"

namespace berge {

class Reformulation {
 public:
  Reformulation(const Problem& problem, Progress& progress)
      : network_(problem), progress_(progress) {}

  const Network& network() const { return network_; }
  Progress& progress() const { return progress_; }

  void enforce(Level level);
  // Takes `shifts`, one for each slot of each factor in turn, if they prove at least the present
  // bound. They may be anything: they are first corrected so that no cost is negative.
  void propose(std::span<const Cost> shifts);

 private:
  bool correct(int f, Cost* shifts) const;
  void move_to(std::span<const Cost> shifts, bool extending);

  Network network_;
  Progress& progress_;
};

}  // namespace berge
