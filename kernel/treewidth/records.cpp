#include "treewidth/records.hpp"

#include <utility>

namespace berge::treewidth {

void Records::store(const Record& record) {
  if (2 * used_ > records_.size() && 4 * records_.size() <= most_) {
    const auto old = std::exchange(records_, std::vector<Record>(4 * records_.size()));
    used_ = 0;
    for (const Record& kept : old) {
      if (kept.node >= 0) place(kept);
    }
  }
  place(record);
}

void Records::place(const Record& record) {
  Record* set = &records_[first_way(record.node, record.key)];
  Record* cheapest = set;
  for (Record* held = set; held < set + kWays; ++held) {
    if (held->node == record.node && held->key == record.key) {
      held->effort = std::min(held->effort + record.effort, 0xffff);
      if (held->best >= 0) return;
      held->bound = std::max(held->bound, record.bound);
      held->best = record.best;
      return;
    }
    if (held->effort < cheapest->effort) cheapest = held;
  }
  used_ += cheapest->node < 0;
  *cheapest = record;
}

}  // namespace berge::treewidth
