// Depth-first branch and bound below one node. It can be paused, and asked for the branches that it
// has yet to explore.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "search/local_filter.hpp"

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

  const Network& network() const { return local_.network(); }
  // Abandons the search and filters the root at `level`. False if no better solution exists.
  bool filter_root(Level level);
  // From the next `start` on, sweeps of messages bound the nodes, if they suit the problem.
  void adapt(const Options& options);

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
  void renew_messages();
  bool filter(bool at_root = false);
  bool holds_witness() const;
  void offer_leaf();
  void backtrack();

  const Problem& problem_;
  Progress& progress_;
  std::uint64_t seed_;
  LocalFilter local_;
  std::unique_ptr<NodeFilter> messages_;
  NodeFilter* node_ = &local_;
  bool passes_messages_ = false;
  bool root_is_open_ = true;
  // The cutoffs under which the messages were built, and their root last filtered.
  Cost built_at_ = 0;
  Cost filtered_at_ = 0;
  std::vector<Frame> path_;
  Cost bound_ = 0;
  bool exhausted_ = true;
  bool at_first_root_ = true;
  std::int64_t backtracks_ = 0;
  std::vector<int> assignment_;
};

}  // namespace berge
