// Dijkstra's algorithm on reduced costs, from one node or else towards it. It goes only as far as
// the questions need, and resumes for the next one, until the residual graph changes.
#pragma once

#include <functional>
#include <utility>

#include "flows/residual.hpp"

namespace berge {

template <bool kOutward>
class ShortestPaths {
 public:
  explicit ShortestPaths(const Residual& residual)
      : residual_(residual), label_(residual.graph.nodes(), kUnreached), via_(label_.size()) {}

  void start(int origin) {
    for (int node : settled_) label_[node] = kUnreached;
    for (const auto& [label, node] : heap_) label_[node] = kUnreached;
    work_ += 10 + settled_.size() + heap_.size();
    heap_.clear();
    settled_.assign(1, origin);
    label_[origin] = radius_ = scanned_ = 0;
  }

  // Takes one step, unless all that is left to settle lies at `limit` or beyond.
  bool advance(Cost limit) {
    if (radius_ >= limit) return false;
    if (scanned_ < settled_.size()) return scan(settled_[scanned_++]), true;
    if (heap_.empty()) return false;
    const auto [label, node] = heap_.front();
    if (label == label_[node]) {
      if (label >= limit) return false;
      radius_ = label;
      settled_.push_back(node);
    }
    std::ranges::pop_heap(heap_, std::greater{});
    heap_.pop_back();
    return true;
  }

  // Exact if it is below `limit`.
  Cost distance(int node, Cost limit) {
    while (label_[node] > radius_ && advance(limit)) continue;
    return label_[node];
  }

  bool exhausted() const { return scanned_ == settled_.size() && heap_.empty(); }
  // The nodes whose distance is known, nearest first.
  const std::vector<int>& settled() const { return settled_; }
  Cost label(int node) const { return label_[node]; }
  // The last arc on the way to a settled node, and the node before it.
  FlowGraph::Link via(int node) const { return via_[node]; }
  std::int64_t take_work() { return std::exchange(work_, 0); }

 private:
  static constexpr Cost kUnreached = std::numeric_limits<Cost>::max();
  static constexpr int kHeapWork = 40;

  void scan(int node) {
    const Cost radius = radius_;
    const auto relax = [&](FlowGraph::Link link, Cost length) {
      if (radius + length >= label_[link.node]) return;
      label_[link.node] = radius + length;
      via_[link.node] = {link.arc, node};
      // Many reduced costs are zero, and those steps need no heap.
      if (length == 0) return settled_.push_back(link.node);
      heap_.emplace_back(radius + length, link.node);
      std::ranges::push_heap(heap_, std::greater{});
      work_ += kHeapWork;
    };
    const std::int64_t steps = residual_.for_each_step<kOutward>(node, relax);
    work_ += 10 + 3 * steps;
  }

  const Residual& residual_;
  std::vector<Cost> label_;
  std::vector<FlowGraph::Link> via_;
  std::vector<std::pair<Cost, int>> heap_;
  std::vector<int> settled_;
  int scanned_ = 0;
  Cost radius_ = 0;
  std::int64_t work_ = 0;
};

}  // namespace berge
