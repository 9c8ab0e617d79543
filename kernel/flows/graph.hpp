// A flow network as immutable data.
#pragma once

#include <limits>
#include <span>
#include <vector>

#include "core/cost.hpp"

namespace berge {

inline constexpr int kUncapacitated = std::numeric_limits<int>::max();

struct FlowArc {
  int tail;
  int head;
  int capacity;
  Cost cost;  // for each unit; not negative, and below kMaxTop
};

// The first arcs come in bundles: runs of uncapacitated arcs that every feasible flow crosses with
// exactly one unit in all. A bundle stands for a variable, and only its costs ever change.
class FlowGraph {
 public:
  // An arc, and the node at its other end.
  struct Link {
    int arc;
    int node;
  };

  // A negative supply is a demand. Bundle i is the arcs from first_arc[i] to first_arc[i + 1].
  FlowGraph(std::vector<int> supplies, std::vector<FlowArc> arcs, std::vector<int> first_arc = {0});

  int nodes() const { return supplies_.size(); }
  const std::vector<int>& supplies() const { return supplies_; }
  const std::vector<FlowArc>& arcs() const { return arcs_; }
  std::span<const Link> leaving(int node) const { return leaving_.of(node); }
  std::span<const Link> entering(int node) const { return entering_.of(node); }
  int bundles() const { return first_arc_.size() - 1; }
  int first_arc(int bundle) const { return first_arc_[bundle]; }

 private:
  struct Links {
    std::span<const Link> of(int node) const {
      return {links.data() + first[node], links.data() + first[node + 1]};
    }
    std::vector<int> first;
    std::vector<Link> links;
  };

  Links index(int FlowArc::* here, int FlowArc::* there) const;

  std::vector<int> supplies_;
  std::vector<FlowArc> arcs_;
  std::vector<int> first_arc_;
  Links leaving_;
  Links entering_;
};

}  // namespace berge
