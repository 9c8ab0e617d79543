// Hybrid best-first search (Allouche et al., CP 2015): a short depth-first dive from the open node
// of least bound, whose unexplored branches become open nodes. The bound rises as search goes on.
#pragma once

#include <queue>
#include <vector>

#include "core/engine.hpp"
#include "search/depth_first.hpp"

namespace berge {

class BestFirst final : public Engine {
 public:
  // The root of `search` is filtered, and nobody else uses it from now on.
  BestFirst(DepthFirst& search, Progress& progress, const Options& options);

  bool run(std::int64_t until) override;

 private:
  static constexpr int kRoot = -1;

  // The decisions that lead to the open nodes form a tree.
  struct Step {
    Decision decision;
    int parent;
  };
  struct Node {
    Cost bound;
    int depth;
    int step;
    // Lower bounds, then deeper nodes, come first.
    bool operator<(const Node& other) const {
      return bound != other.bound ? bound > other.bound : depth < other.depth;
    }
  };

  void start_next();
  void suspend_dive();
  int add_step(Decision decision, int parent);

  DepthFirst& search_;
  Progress& progress_;
  bool hybrid_;
  std::vector<Step> steps_;
  std::priority_queue<Node> open_;
  Node current_{};
  bool suspended_ = false;
  std::vector<Decision> decisions_;
  // A dive's length adapts so that returning to open nodes takes a small share of the work.
  std::int64_t dive_length_ = 1;
  std::int64_t dive_end_ = 0;
  std::int64_t replay_work_ = 0;
  std::int64_t dive_work_ = 0;
};

}  // namespace berge
