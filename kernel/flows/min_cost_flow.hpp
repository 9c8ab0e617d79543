// A minimum-cost flow by successive shortest paths, repaired rather than recomputed when the costs
// of a bundle change: the bundle gives up its unit if that is no longer on a tight arc, and one
// augmenting path puts it back.
#pragma once

#include <functional>

#include "flows/shortest_paths.hpp"

namespace berge {

class MinCostFlow {
 public:
  explicit MinCostFlow(const FlowGraph& graph);
  MinCostFlow(const MinCostFlow&) = delete;

  // The arc's cost from the next `reprice` of its bundle on; a forbidden one closes it. The
  // negative prices along any flow add up to no more than kShiftBudget.
  void set_price(int arc, Cost price) { price_[arc] = price; }
  void reprice(int bundle);
  // The least cost of a feasible flow. A cost of kMaxTop or more may come out as forbidden.
  // `after_path`, if any, is called after each augmenting path.
  Cost optimise(const std::function<void()>& after_path = {});

  // After `optimise` found a flow, no reduced cost in it is negative.
  const Residual& residual() const { return residual_; }
  std::int64_t take_work() { return std::exchange(work_, 0) + paths_.take_work(); }

 private:
  enum class Outcome { kBalanced, kInfeasible, kTooFar };

  void restart();
  Outcome balance(const std::function<void()>& after_path);
  Outcome augment(int source);
  Cost total();

  const FlowGraph& graph_;
  Residual residual_;
  ShortestPaths<true> paths_;
  std::vector<Cost> price_;
  // Every arc that has flow, among others that had some lately.
  std::vector<int> carriers_;
  std::vector<char> is_carrier_;
  std::int64_t supply_ = 0;
  // All potentials lie between -drift_ and 0.
  Cost drift_ = 0;
  std::int64_t work_ = 0;
};

}  // namespace berge
