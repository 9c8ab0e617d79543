#include "factors/sparse_table.hpp"

#include <numeric>
#include <stdexcept>

#include "factors/layered.hpp"
#include "factors/unroll.hpp"

namespace berge {
namespace {

// The child of `node` that reads `value`, or -1.
int child(const Trie::Level& level, int node, int value) {
  const auto end = level.value.begin() + level.first_child[node + 1];
  const auto found = std::lower_bound(level.value.begin() + level.first_child[node], end, value);
  return found != end && *found == value ? found - level.value.begin() : -1;
}

// A tuple follows the trie to a leaf, or leaves it for good and pays the default. Each boundary has
// a message for each node, then one for being outside.
class SparseMarginals final : public LayeredMarginals {
 public:
  explicit SparseMarginals(const SparseTable& table)
      : LayeredMarginals(table), trie_(table.trie()), prefix_{{0, kForbidden}} {
    for (const auto& level : trie_.levels) prefix_.emplace_back(level.value.size() + 1);
    suffix_ = prefix_;
    suffix_.back() = trie_.costs;
    suffix_.back().push_back(trie_.default_cost);
  }

 private:
  bool can_leave() const { return !is_forbidden(trie_.default_cost); }

  void sort_values(int i) {
    values_.resize(factor_.size(i));
    std::iota(values_.begin(), values_.end(), 0);
    std::ranges::sort(values_, {}, [&](int a) { return weights(i)[a]; });
  }

  // The cheapest value that `node` does not list. Needs sort_values(i).
  Cost exit_weight(int i, int node) const {
    for (int a : values_) {
      if (child(trie_.levels[i], node, a) < 0) return weights(i)[a];
    }
    return kForbidden;
  }

  std::int64_t steps(int i) const { return 4 * (trie_.levels[i].value.size() + factor_.size(i)); }

  std::int64_t forward(int i) override {
    const auto& level = trie_.levels[i];
    const auto& from = prefix_[i];
    auto& to = prefix_[i + 1];
    to.back() = kForbidden;
    if (can_leave()) sort_values(i), to.back() = add(from.back(), weights(i)[values_[0]]);
    for (int q = 0; q < level.parents(); ++q) {
      for (int c = level.first_child[q]; c < level.first_child[q + 1]; ++c) {
        to[c] = add(from[q], weights(i)[level.value[c]]);
      }
      if (can_leave() && !is_forbidden(from[q])) {
        to.back() = std::min(to.back(), from[q] + exit_weight(i, q));
      }
    }
    return steps(i);
  }

  std::int64_t backward(int i) override {
    const auto& level = trie_.levels[i];
    const auto& from = suffix_[i + 1];
    auto& to = suffix_[i];
    to.back() = kForbidden;
    if (can_leave()) sort_values(i), to.back() = add(from.back(), weights(i)[values_[0]]);
    for (int q = 0; q < level.parents(); ++q) {
      to[q] = can_leave() ? add(from.back(), exit_weight(i, q)) : kForbidden;
      for (int c = level.first_child[q]; c < level.first_child[q + 1]; ++c) {
        to[q] = std::min(to[q], from[c] + weights(i)[level.value[c]]);
      }
    }
    return steps(i);
  }

  std::int64_t combine(int i, Cost* out) override {
    const auto& level = trie_.levels[i];
    const auto& prefix = prefix_[i];
    const auto& suffix = suffix_[i + 1];
    const int size = factor_.size(i);
    std::fill_n(out, size, prefix.back());
    if (can_leave()) cheapest_exits(i, out);
    for (int a = 0; a < size; ++a) out[a] = add(out[a], suffix.back());
    for (int q = 0; q < level.parents(); ++q) {
      for (int c = level.first_child[q]; c < level.first_child[q + 1]; ++c) {
        out[level.value[c]] = std::min(out[level.value[c]], prefix[q] + suffix[c]);
      }
    }
    for (int a = 0; a < size; ++a) out[a] = add(out[a], weights(i)[a]);
    return steps(i);
  }

  // Lowers out[a] to the cheapest prefix of a node that does not list a.
  void cheapest_exits(int i, Cost* out) {
    const auto& prefix = prefix_[i];
    nodes_.clear();
    for (int q = 0; q < trie_.levels[i].parents(); ++q) {
      if (prefix[q] < prefix.back()) nodes_.push_back(q);
    }
    std::ranges::sort(nodes_, {}, [&](int q) { return prefix[q]; });
    values_.resize(factor_.size(i));
    std::iota(values_.begin(), values_.end(), 0);
    for (int q : nodes_) {
      std::erase_if(values_, [&](int a) {
        const bool leaves = child(trie_.levels[i], q, a) < 0;
        if (leaves) out[a] = prefix[q];
        return leaves;
      });
    }
  }

  const Trie& trie_;
  std::vector<std::vector<Cost>> prefix_;
  std::vector<std::vector<Cost>> suffix_;
  std::vector<int> values_;
  std::vector<int> nodes_;
};

}  // namespace

Trie::Trie(std::vector<int> sizes_, std::span<const int> tuples, std::span<const Cost> listed,
           Cost default_cost_)
    : sizes(std::move(sizes_)), levels(sizes.size()), default_cost(default_cost_) {
  const std::size_t arity = sizes.size();
  if (arity == 0 || tuples.size() != listed.size() * arity) {
    throw std::invalid_argument("one cost is needed a tuple");
  }
  const auto row = [&](int t) { return tuples.subspan(t * arity, arity); };
  std::vector<int> sorted(listed.size());
  std::iota(sorted.begin(), sorted.end(), 0);
  std::ranges::sort(
      sorted, [&](int s, int t) { return std::ranges::lexicographical_compare(row(s), row(t)); });

  levels[0].first_child.push_back(0);
  int previous = -1;
  for (int t : sorted) {
    if (listed[t] == default_cost) continue;
    const auto tuple = row(t);
    std::size_t i = 0;
    while (previous >= 0 && i < arity && tuple[i] == row(previous)[i]) ++i;
    if (i == arity) throw std::invalid_argument("a tuple is repeated");
    for (; i < arity; ++i) {
      if (tuple[i] < 0 || tuple[i] >= sizes[i]) throw std::invalid_argument("no such value");
      levels[i].value.push_back(tuple[i]);
      if (i + 1 < arity) levels[i + 1].first_child.push_back(levels[i + 1].value.size());
    }
    costs.push_back(listed[t]);
    previous = t;
  }
  for (Level& level : levels) level.first_child.push_back(level.value.size());
}

Cost SparseTable::cost(std::span<const int> assignment) const {
  int node = 0;
  for (int i = 0; i < arity() && node >= 0; ++i) {
    node = child(trie_->levels[i], node, assignment[scope()[i]]);
  }
  return node < 0 ? trie_->default_cost : trie_->costs[node];
}

std::unique_ptr<Marginals> SparseTable::marginals() const {
  return std::make_unique<SparseMarginals>(*this);
}

std::shared_ptr<const Chain> SparseTable::as_chain(std::int64_t max_arcs) const {
  const bool can_leave = !is_forbidden(trie_->default_cost);
  std::vector<Transitions> steps;
  for (int i = 0; i < arity(); ++i) {
    const auto& level = trie_->levels[i];
    const int outside = level.parents(), next_outside = level.value.size();
    max_arcs -= can_leave ? std::int64_t{outside + 1} * size(i) : next_outside;
    if (max_arcs < 0) return nullptr;
    std::vector<Transition> arcs;
    for (int q = 0; q < outside; ++q) {
      for (int c = level.first_child[q]; c < level.first_child[q + 1]; ++c) {
        arcs.push_back({q, level.value[c], c, 0});
      }
    }
    for (int q = 0; can_leave && q <= outside; ++q) {
      for (int a = 0; a < size(i); ++a) {
        if (q == outside || child(level, q, a) < 0) arcs.push_back({q, a, next_outside, 0});
      }
    }
    steps.emplace_back(outside + 1, next_outside + 1, arcs);
  }
  std::vector<const Transitions*> pointers;
  for (const Transitions& step : steps) pointers.push_back(&step);
  std::vector<Cost> ends = trie_->costs;
  ends.push_back(trie_->default_cost);
  return unroll(scope(), trie_->sizes, std::vector<Cost>{0, kForbidden}, pointers, ends);
}

}  // namespace berge
