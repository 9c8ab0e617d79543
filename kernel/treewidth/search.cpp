#include "treewidth/search.hpp"

#include "core/engine.hpp"

namespace berge::treewidth {
namespace {

// Subproblems that took fewer nodes are solved again sooner than found.
constexpr int kLeastEffort = 2;
// About one miss of the processor's cache.
constexpr int kLookUpWork = 120;

}  // namespace

Search::Search(Space& space, const MiniBuckets& buckets, Progress& progress)
    : tree_(space.tree),
      keys_(space.keys),
      records_(space.records),
      buckets_(buckets),
      progress_(progress),
      sizes_(tree_.sizes().data()),
      frames_(tree_.size()),
      values_(tree_.size(), 0),
      rows_(buckets.messages()),
      sent_(buckets.messages()) {
  for (int x = 0; x < tree_.size(); ++x) {
    frames_[x].totals.resize(sizes_[x]);
    frames_[x].subtree.resize(sizes_[x] * tree_[x].children.size());
  }
  if (!progress.witness()) return;
  witness_ = tree_.values_of(progress.witness());
  witness_costs_.assign(tree_.size(), 0);
  for (int x = tree_.size() - 1; x >= 0; --x) {
    witness_costs_[x] += tree_.cost(x, witness_);
    if (x > 0) witness_costs_[tree_[x].parent] += witness_costs_[x];
  }
}

// Bounds each value of a node, and each child under that value.
void Search::evaluate(int x) {
  Frame& frame = frames_[x];
  const PseudoTree::Node& node = tree_[x];
  const int size = sizes_[x];
  Cost* totals = frame.totals.data();
  std::int64_t work = 0;
  const auto add_row = [&](const Table& table, Cost* sums) {
    const Cost* row = table.row(sizes_, values_.data());
    for (int a = 0; a < size; ++a) sums[a] = add(sums[a], row[a]);
    work += 2 * table.scope.size() + size + 2;
    return row;
  };
  std::fill_n(totals, size, 0);
  for (const Table& table : node.tables) add_row(table, totals);
  for (int i = 0; i < node.children.size(); ++i) {
    const auto& passing = buckets_.passing(node.children[i]);
    Cost known = 0;
    for (int index : passing) known = add(known, sent_[index]);
    std::fill_n(&frame.subtree[i * size], size, known);
    work += 2 * (passing.size() + size);
  }
  for (int index : buckets_.received(x)) {
    const MiniBuckets::Message& message = buckets_.message(index);
    rows_[index] = add_row(message.table, &frame.subtree[message.child * size]);
  }
  const Cost grain = tree_.grain();
  for (int i = 0; i < node.children.size(); ++i) {
    Cost* bounds = &frame.subtree[i * size];
    for (int a = 0; a < size; ++a) {
      bounds[a] = (bounds[a] + grain - 1) & -grain;
      totals[a] = add(totals[a], bounds[a]);
    }
  }
  progress_.spend(work);
}

void Search::assign(int x, int value) {
  values_[x] = value;
  for (int index : buckets_.received(x)) sent_[index] = rows_[index][value];
}

int Search::cheapest(int x) const {
  const auto& totals = frames_[x].totals;
  return std::ranges::min_element(totals) - totals.begin();
}

void Search::adopt(const std::vector<int>& values) {
  for (int x = 0; x < tree_.size(); ++x) evaluate(x), assign(x, values[x]);
}

void Search::dive() {
  for (int x = 0; x < tree_.size(); ++x) {
    evaluate(x);
    Frame& frame = frames_[x];
    for (int a = 0; a < sizes_[x]; ++a) {
      values_[x] = a;
      for (frame.child = 0; frame.child < tree_[x].children.size(); ++frame.child) {
        const int y = tree_[x].children[frame.child];
        const Record* record = records_.find(y, keys_(y, values_.data()));
        const Cost gain = record ? record->bound - child_bound(x) : 0;
        if (gain > 0) frame.totals[a] = add(frame.totals[a], gain);
        progress_.spend(kLookUpWork);
      }
    }
    assign(x, cheapest(x));
  }
}

void Search::audit(int x, const Key& key, Cost bound) const {
  if (witness_.empty() || key != keys_(x, witness_.data())) return;
  Progress::audit(bound <= witness_costs_[x], "the bound of a subtree");
}

bool Search::enter(int x, Cost floor, Cost budget) {
  Frame& frame = frames_[x];
  frame.key = keys_(x, values_.data());
  progress_.spend(kLookUpWork + tree_[x].separator.size());
  if (const Record* record = records_.find(x, frame.key)) {
    floor = std::max(floor, record->bound);
    if (record->best >= 0 || floor >= budget) {
      audit(x, frame.key, floor);
      answer_ = floor, best_ = record->best;
      return true;
    }
  }
  frame.floor = floor;
  frame.limit = budget;
  frame.least = kForbidden;
  frame.best = -1;
  frame.entered = nodes_++;
  progress_.count_node();
  evaluate(x);
  return try_next_value(x);
}

bool Search::try_next_value(int x) {
  Frame& frame = frames_[x];
  const int value = cheapest(x);
  if (std::max(frame.totals[value], frame.floor) < frame.limit) {
    frame.total = frame.totals[value];
    frame.totals[value] = kForbidden;
    frame.child = 0;
    assign(x, value);
    progress_.spend(10 + sizes_[x]);
    return false;
  }
  answer_ = std::max(frame.floor, std::min(frame.least, frame.totals[value]));
  best_ = frame.best;
  audit(x, frame.key, answer_);
  const std::uint16_t effort = std::min<std::int64_t>(nodes_ - frame.entered, 0xffff);
  if (effort >= kLeastEffort || best_ >= 0) {
    records_.store({frame.key, answer_, x, static_cast<std::int16_t>(best_), effort});
  }
  return true;
}

void Search::start(int top, Cost budget) {
  current_ = top_ = top;
  settled_ = enter(top, 0, std::min(budget, kMaxTop));
}

bool Search::resume(std::int64_t until) {
  while (!settled_ || current_ != top_) {
    if (progress_.work() >= until) return false;
    if (settled_) {
      current_ = tree_[current_].parent;
      Frame& parent = frames_[current_];
      parent.total = add(parent.total - child_bound(current_), answer_);
      ++parent.child;
    }
    Frame& frame = frames_[current_];
    const auto& children = tree_[current_].children;
    if (frame.total < frame.limit && frame.child < children.size()) {
      const Cost floor = child_bound(current_);
      current_ = children[frame.child];
      settled_ = enter(current_, floor, frame.limit - frame.total + floor);
      continue;
    }
    if (frame.total < frame.limit) frame.limit = frame.total, frame.best = values_[current_];
    frame.least = std::min(frame.least, frame.total);
    settled_ = try_next_value(current_);
  }
  return true;
}

// Most nodes find their best value on record; the others are solved again.
void Search::extract() {
  const Cost optimum = answer_;
  for (int x = top_, end = tree_[top_].end; x < end; ++x) {
    start(x, optimum + 1);
    resume(kForever);
    Progress::audit(best_ >= 0, "a recorded optimum");
    evaluate(x);
    assign(x, best_);
  }
}

}  // namespace berge::treewidth
