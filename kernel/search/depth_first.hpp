// Depth-first branch and bound below one node, maintaining a local consistency. It can be paused,
// and asked for the branches that it has yet to explore.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "bounds/consistency.hpp"
#include "bounds/vac.hpp"
#include "search/branching.hpp"

namespace berge {

class DepthFirst {
 public:
  // A decision on the path to the current node.
  struct Frame {
    Decision decision;
    Cost bound;  // of the node where it was taken
    bool has_sibling;
    Trail::Mark mark;
  };

  DepthFirst(const Problem& problem, Progress& progress, Level level, std::uint64_t seed);

  const Network& network() const { return network_; }
  // Abandons the search and filters the root at `level`. False if no better solution exists.
  bool filter_root(Level level);

  // Starts from the node that `decisions` lead to, whose cost is known to be at least `bound`.
  void start(std::span<const Decision> decisions, Cost bound);
  // Goes on until the node is exhausted, or until `backtracks` more or the work reaches `until`.
  void run(std::int64_t backtracks, std::int64_t until);

  bool exhausted() const { return exhausted_; }
  std::int64_t backtracks() const { return backtracks_; }
  // What is left: the current node, whose bound this is, and the siblings of the path.
  Cost node_bound() const { return bound_; }
  const std::vector<Frame>& path() const { return path_; }
  Cost least_bound() const;

 private:
  bool filter(bool at_root = false);
  bool holds_witness() const;
  void offer_leaf();
  void backtrack();

  Progress& progress_;
  Network network_;
  Consistency consistency_;
  std::optional<VirtualConsistency> virtual_;
  Branching branching_;
  std::vector<Frame> path_;
  Cost bound_ = 0;
  bool exhausted_ = true;
  bool at_first_root_ = true;
  std::int64_t backtracks_ = 0;
  std::vector<int> assignment_;
};

}  // namespace berge
