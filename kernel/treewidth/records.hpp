// What search has proved of subproblems. When memory is full, the cheapest proofs are forgotten.
#pragma once

#include <vector>

#include "treewidth/keys.hpp"

namespace berge::treewidth {

struct Record {
  Key key{};
  Cost bound = 0;
  int node = -1;
  std::int16_t best = -1;    // if the bound is the optimum, a value of the node that reaches it
  std::uint16_t effort = 0;  // in search nodes
};

class Records {
 public:
  explicit Records(std::size_t bytes) : most_(bytes / sizeof(Record)) {}

  // Valid until the next call to `store`.
  const Record* find(int node, const Key& key) const {
    const Record* set = &records_[first_way(node, key)];
    for (int i = 0; i < kWays; ++i) {
      if (set[i].node == node && set[i].key == key) return &set[i];
    }
    return nullptr;
  }
  void store(const Record& record);

 private:
  static constexpr int kWays = 4;

  std::size_t first_way(int node, const Key& key) const {
    const std::uint64_t mixed = key[0] + key[1] * 0xd6e8feb86659fd93 + node * 0xa0761d6478bd642f;
    return Random(mixed).bits() & (records_.size() - kWays);
  }
  void place(const Record& record);

  std::size_t most_;
  std::vector<Record> records_ = std::vector<Record>(256);
  std::size_t used_ = 0;
};

}  // namespace berge::treewidth
