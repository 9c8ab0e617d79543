// The open nodes of a best-first search, and the bounds of the dives that are under way. The
// threads of one search share it.
#pragma once

#include <mutex>
#include <optional>
#include <queue>
#include <vector>

#include "search/depth_first.hpp"

namespace berge {

class Frontier {
 public:
  // It starts with the root, and is full at about so many bytes.
  explicit Frontier(std::size_t bytes);

  // The number by which a new diver names itself.
  int join();
  // Gives the diver the open node of least bound: that bound, and the decisions that lead to it.
  std::optional<Cost> take(int diver, Cost cutoff, std::vector<Decision>& decisions);
  // Turns what is left of the dive into open nodes.
  void put_back(int diver, const DepthFirst& search, Cost cutoff);
  // Notes the bound of what is left of the dive, and returns that of the whole search.
  Cost least_bound(int diver, Cost bound);

  bool is_full() const;
  // Whether another diver would find nothing to take.
  bool is_starving(Cost cutoff) const;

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

  Cost open_bound() const { return open_.empty() ? kForbidden : open_.top().bound; }
  int add_step(Decision decision, int parent);

  const std::size_t most_steps_;
  mutable std::mutex mutex_;
  std::vector<Step> steps_;
  std::priority_queue<Node> open_;
  std::vector<Node> dives_;  // where each began, with the bound of what is left of it
};

}  // namespace berge
