// The marginals of a position come from the contraction of Chu, Liu and Edmonds. All the other
// nodes choose a parent, and cycles merge, until each component hangs from that position or cannot
// leave. To make a node hang from a root instead costs its shortest path there, in reduced costs.
#include "factors/arborescence.hpp"

#include <numeric>
#include <stdexcept>
#include <utility>

namespace berge {
namespace {

constexpr int kNone = -1;

class ArborescenceMarginals final : public Marginals {
 public:
  explicit ArborescenceMarginals(const Arborescence& tree)
      : Marginals(tree),
        tree_(tree),
        nodes_(tree.arity()),
        reduced_(tree.slots()),
        component_(nodes_),
        next_(nodes_),
        walk_(nodes_),
        merged_(nodes_),
        cheapest_(nodes_),
        distance_(nodes_),
        settled_(nodes_) {}

  std::int64_t least(int position, Cost, Cost* out) override {
    work_ = tree_.slots();
    std::fill_n(out, tree_.size(position), kForbidden);
    if (!contract(position)) return work_;
    find_distances(position);
    for (int a = 0; a < tree_.size(position); ++a) {
      out[a] = add(distance_[tree_.parent(tree_.first_slot(position) + a)], weights(position)[a]);
    }
    return work_;
  }

 private:
  bool is_open(int slot) const { return !is_forbidden(weights(0)[slot]); }

  // Leaves `held` without a parent. False if no tree is left.
  bool contract(int held) {
    std::copy_n(weights(0), tree_.slots(), reduced_.begin());
    std::iota(component_.begin(), component_.end(), 0);
    total_ = 0;
    do {
      spend_early(work_ += 4 * tree_.slots());
      choose_parents(held);
      closed_ = kNone;
      for (int c = 0; c < nodes_; ++c) {
        if (component_[c] != c || c == held) continue;
        if (next_[c] != kNone) {
          total_ += cheapest_[c];
        } else if (std::exchange(closed_, c) != kNone) {
          return false;
        }
        // The root's edge takes back less than kForbidden.
        if (total_ >= 2 * kForbidden) return false;
      }
      reduce();
    } while (merge_cycles());
    return true;
  }

  void choose_parents(int held) {
    std::ranges::fill(next_, kNone);
    for (int i = 0; i < nodes_; ++i) {
      if (i == held) continue;
      const int c = component_[i];
      for (int slot = tree_.first_slot(i); slot < tree_.first_slot(i + 1); ++slot) {
        const int target = component_[tree_.parent(slot)];
        if (target == c || !is_open(slot)) continue;
        if (next_[c] == kNone || reduced_[slot] < cheapest_[c]) {
          next_[c] = target;
          cheapest_[c] = reduced_[slot];
        }
      }
    }
  }

  // A loop leaves its component too: to be the root is another way out.
  void reduce() {
    for (int i = 0; i < nodes_; ++i) {
      const int c = component_[i];
      if (next_[c] == kNone) continue;
      for (int slot = tree_.first_slot(i); slot < tree_.first_slot(i + 1); ++slot) {
        const int parent = tree_.parent(slot);
        if (parent == i || component_[parent] != c) reduced_[slot] -= cheapest_[c];
      }
    }
  }

  // A component goes by the number of one of its nodes. True if there was a cycle.
  bool merge_cycles() {
    bool found = false;
    std::ranges::fill(walk_, kNone);
    std::iota(merged_.begin(), merged_.end(), 0);
    for (int start = 0; start < nodes_; ++start) {
      int c = start;
      for (; c != kNone && walk_[c] == kNone; c = next_[c]) walk_[c] = start;
      if (c == kNone || walk_[c] != start) continue;
      found = true;
      for (int member = next_[c]; member != c; member = next_[member]) merged_[member] = c;
    }
    for (int& c : component_) c = merged_[c];
    return found;
  }

  // distance_[j] becomes the least weight of the other nodes, if `held` is to point to j.
  void find_distances(int held) {
    for (int i = 0; i < nodes_; ++i) {
      distance_[i] = kForbidden;
      settled_[i] = i == held;
      if (i == held || (closed_ != kNone && component_[i] != closed_)) continue;
      for (const auto [child, slot] : tree_.into(i)) {
        if (child == i && is_open(slot)) distance_[i] = saturate(total_ + reduced_[slot]);
      }
    }
    if (closed_ == kNone) distance_[held] = saturate(total_);
    work_ += nodes_ + 2 * tree_.slots();
    for (int nearest; (nearest = nearest_unsettled()) != kNone;) {
      spend_early(work_ += nodes_);
      settled_[nearest] = true;
      for (const auto [child, slot] : tree_.into(nearest)) {
        if (settled_[child] || !is_open(slot)) continue;
        distance_[child] = std::min(distance_[child], add(distance_[nearest], reduced_[slot]));
      }
    }
  }

  int nearest_unsettled() const {
    int nearest = kNone;
    Cost least = kForbidden;
    for (int i = 0; i < nodes_; ++i) {
      if (!settled_[i] && distance_[i] < least) least = distance_[nearest = i];
    }
    return nearest;
  }

  const Arborescence& tree_;
  const int nodes_;
  std::vector<Cost> reduced_;
  Cost total_ = 0;
  int closed_ = kNone;  // the component that no edge leaves, and so holds the root
  std::int64_t work_ = 0;
  std::vector<int> component_, next_, walk_, merged_;
  std::vector<Cost> cheapest_, distance_;
  std::vector<char> settled_;
};

}  // namespace

Arborescence::Arborescence(std::vector<int> scope, std::span<const int> sizes,
                           std::vector<int> parents)
    : Factor(std::move(scope), sizes), parents_(std::move(parents)), into_(arity()) {
  const auto is_position = [&](int parent) { return parent >= 0 && parent < arity(); };
  if (std::ssize(parents_) != slots() || !std::ranges::all_of(parents_, is_position)) {
    throw std::invalid_argument("each value needs a parent");
  }
  for (int i = 0; i < arity(); ++i) {
    for (int slot = first_slot(i); slot < first_slot(i + 1); ++slot) {
      into_[parents_[slot]].push_back({i, slot});
    }
  }
}

Cost Arborescence::cost(std::span<const int> assignment) const {
  const auto up = [&](int i) { return parents_[first_slot(i) + assignment[scope()[i]]]; };
  int roots = 0;
  std::vector<int> walk(arity(), kNone);
  for (int start = 0; start < arity(); ++start) {
    int i = start;
    for (; walk[i] == kNone; i = up(i)) walk[i] = start;
    if (walk[i] != start) continue;
    if (up(i) != i) return kForbidden;
    ++roots;
  }
  return roots == 1 ? 0 : kForbidden;
}

std::unique_ptr<Marginals> Arborescence::marginals() const {
  return std::make_unique<ArborescenceMarginals>(*this);
}

}  // namespace berge
