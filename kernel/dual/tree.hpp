// Depth-first branch and bound on the smoothed dual, with strong branching: both sides of eight
// decisions climb at once, one in each lane. A side that fails settles its variable; otherwise the
// decision that raises both bounds most is taken, and each side starts from the shifts it reached.
#pragma once

#include <deque>
#include <vector>

#include "dual/climber.hpp"

namespace berge::dual {

class Tree {
 public:
  explicit Tree(Climber& climber);

  // Starts on what costs at most `cutoff` in `root`.
  void start(const Relaxation& root, Cost cutoff);
  // Works on the next node. Each solution found lowers the cutoff.
  void visit();
  void lower_cutoff(Cost cutoff) { cutoff_ = std::min(cutoff_, cutoff); }
  Cost cutoff() const { return cutoff_; }
  bool exhausted() const { return depth_ == 0; }
  // The last solution found since `start`, or nothing.
  const std::vector<int>& found() const { return found_; }

 private:
  struct Decision {
    int variable;
    int value;
    bool taken;
  };
  // A node, and the side of its decision that is still to come.
  struct Frame {
    Relaxation relaxation;
    Shifts shifts;
    std::vector<int> removed;
    Decision other;
    int decisions = 0;     // how many lead to it
    std::size_t held = 0;  // the bytes that the frames above it keep
    bool dropped = false;  // to save memory; it is then made again from a frame above
  };
  // Lane 2k takes the choice of candidate k, and lane 2k + 1 removes it.
  struct Candidate {
    int choice;
    float probability;
    float score;
  };
  // The bound gained for each unit of probability moved, on average, by taking and by removing.
  struct PseudoCost {
    float gains[2] = {};
    float trials = 0;
  };

  void choose_candidates(const Relaxation& node);
  Pack try_candidates(const Relaxation& node, float temperature);
  const std::vector<int>& side(const Relaxation& node, int lane);
  void learn(const Relaxation& node, const Pack& gains);
  bool settle(Frame& frame, const Pack& gains);
  void branch(Frame& frame, int lane);
  void backtrack();
  bool rebuild(Frame& frame);
  Decision decision(const Relaxation& node, int lane) const;
  void offer(const std::vector<int>& assignment);
  PseudoCost& pseudo_cost(const Relaxation& node, int choice);

  Climber& climber_;
  Cost cutoff_ = 0;
  std::deque<Frame> frames_;
  int depth_ = 0;
  std::vector<Decision> path_;
  std::vector<int> found_;
  std::vector<PseudoCost> pseudo_costs_;  // of each of the problem's values
  PseudoCost average_;
  std::vector<Candidate> candidates_;
  std::vector<int> removed_;
};

}  // namespace berge::dual
