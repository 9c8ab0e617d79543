// What the kernel asks of a cost function: its cost, and its least cost for each value.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "core/cost.hpp"

namespace berge {

class Chain;
class Marginals;
class Progress;

// An immutable function of distinct variables, with costs below kMaxTop or forbidden, never
// negative. A position is a place in the scope; a slot is a (position, value) pair, numbered from
// 0.
class Factor {
 public:
  Factor(std::vector<int> scope, std::span<const int> sizes);
  virtual ~Factor() = default;

  const std::vector<int>& scope() const { return scope_; }
  int arity() const { return scope_.size(); }
  int size(int position) const { return first_slot_[position + 1] - first_slot_[position]; }
  int first_slot(int position) const { return first_slot_[position]; }
  int slots() const { return first_slot_.back(); }

  // The cost of an assignment of all the problem's variables.
  virtual Cost cost(std::span<const int> assignment) const = 0;
  virtual std::unique_ptr<Marginals> marginals() const = 0;
  // The same, but a long call spends some of its work on the way, and so looks at the limits.
  std::unique_ptr<Marginals> watched_marginals(Progress& progress) const;
  // The same function as a chain over the same scope, or null if that takes more than `max_arcs`.
  virtual std::shared_ptr<const Chain> as_chain(std::int64_t /*max_arcs*/) const { return nullptr; }

 private:
  std::vector<int> scope_;
  std::vector<int> first_slot_;
};

// A workspace that minimises a factor plus a weight for each slot; a forbidden weight removes the
// value. It only caches what follows from its weights, so it needs no care on backtracking.
class Marginals {
 public:
  // The floor of a caller that knows nothing about the totals.
  static constexpr Cost kNoFloor = -kForbidden;

  explicit Marginals(const Factor& factor);
  virtual ~Marginals() = default;

  const Cost* weights(int position) const { return &weights_[factor_.first_slot(position)]; }

  // Weights start at 0. The negative ones must stay within kShiftBudget.
  void set(int position, const Cost* weights) {
    Cost* held = &weights_[factor_.first_slot(position)];
    Cost differs = 0;
    for (int a = 0, size = factor_.size(position); a < size; ++a) {
      differs |= held[a] ^ weights[a];
      held[a] = weights[a];
    }
    if (!differs) return;
    first_changed_ = std::min(first_changed_, position);
    last_changed_ = std::max(last_changed_, position);
  }

  // Sets out[a] to the least total (cost plus all weights) of the tuples with `a` at `position`, or
  // to kForbidden. The caller knows that no total is below `floor`, so a scan may stop there.
  // A factor that is NP-hard to minimise may give lower bounds instead, none below `floor`.
  // Returns the work done, in inner-loop steps.
  virtual std::int64_t least(int position, Cost floor, Cost* out) = 0;
  // Keeps the `values` whose least total is `floor`; `scratch` has room for the domain.
  virtual std::int64_t keep_supported(int position, Cost floor, std::vector<int>& values,
                                      Cost* scratch) {
    const std::int64_t work = least(position, floor, scratch);
    std::erase_if(values, [&](int a) { return scratch[a] > floor; });
    return work;
  }

 protected:
  const Factor& factor_;
  // The positions whose weights changed since a subclass last called `forget_changes`.
  int first_changed_;
  int last_changed_;

  void forget_changes() { first_changed_ = factor_.arity(), last_changed_ = -1; }
  // Spends `work` and resets it, if there is much of it and someone watches. It may throw.
  void spend_early(std::int64_t& work) const;

 private:
  friend class Factor;

  Progress* progress_ = nullptr;
  std::vector<Cost> weights_;
};

}  // namespace berge
