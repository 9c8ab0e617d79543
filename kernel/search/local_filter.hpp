// Bounds the nodes of a search by a local consistency. It takes any factor.
#pragma once

#include <optional>

#include "bounds/consistency.hpp"
#include "bounds/node_filter.hpp"
#include "bounds/vac.hpp"
#include "search/branching.hpp"

namespace berge {

class LocalFilter final : public NodeFilter {
 public:
  LocalFilter(const Problem& problem, Progress& progress, Level level, std::uint64_t seed)
      : network_(problem),
        consistency_(network_, progress, level),
        branching_(consistency_, seed) {}

  const Network& network() const { return network_; }
  void set_level(Level level) {
    consistency_.set_level(level);
    if (level == Level::kVirtual && !virtual_) virtual_.emplace(consistency_);
  }

  Trail::Mark mark() override { return network_.trail().mark(); }
  void undo(Trail::Mark mark) override { network_.undo(mark); }
  void forget() override { network_.trail().forget(); }

  void apply(const Decision& decision) override { decision.apply(network_); }
  bool filter(bool at_root) override {
    return consistency_.propagate() && (!virtual_ || virtual_->enforce(at_root));
  }
  Cost bound() const override { return network_.constant(); }
  bool contains(int x, int a) const override { return network_.contains(x, a); }

  bool is_leaf() const override { return network_.unfixed().empty(); }
  int value(int x) const override { return network_.cheapest(x); }
  Decision choose() override { return branching_.choose(); }
  void note_failure(const Decision& decision) override { branching_.note_failure(decision); }

 private:
  Network network_;
  Consistency consistency_;
  std::optional<VirtualConsistency> virtual_;
  Branching branching_;
};

}  // namespace berge
