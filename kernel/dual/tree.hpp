// Depth-first branch and bound on the smoothed dual, with strong branching: both sides of eight
// decisions climb at once, one in each lane. A side that fails settles its variable; otherwise the
// decision that raises both bounds most is taken, and each side starts from the shifts it reached.
#pragma once

#include <deque>
#include <optional>
#include <vector>

#include "dual/climber.hpp"

namespace berge::dual {

class Tree {
 public:
  // A part of the search that another tree can take over: a node, and the way to one of its sides.
  struct Branch {
    Relaxation parent;
    Shifts shifts;
    std::vector<int> removed;
    Cost cutoff;
  };

  // The nodes on the path keep about so many bytes at most.
  explicit Tree(Climber& climber, std::size_t memory = Options{}.memory_per_store());

  // Starts on what costs at most `cutoff` in `root`.
  void start(const Relaxation& root, Cost cutoff);
  void start(const Branch& branch);
  // Gives up the side nearest the root that is still to come, if its node is at hand.
  std::optional<Branch> split();
  void share_memory(int trees) { most_bytes_ = memory_ / trees; }
  void copy_pseudo_costs(const Tree& other);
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

  void start(const Relaxation& parent, const Shifts& shifts, std::span<const int> removed,
             Cost cutoff);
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
  const std::size_t memory_;
  std::size_t most_bytes_ = memory_;
  Cost cutoff_ = 0;
  std::deque<Frame> frames_;
  int depth_ = 0;
  int given_ = 0;  // the first so many frames have given their other sides away
  std::vector<Decision> path_;
  std::vector<int> found_;
  std::vector<PseudoCost> pseudo_costs_;  // of each of the problem's values
  PseudoCost average_;
  std::vector<Candidate> candidates_;
  std::vector<int> removed_;
};

}  // namespace berge::dual
