// Names the subproblem that the values of a separator leave: equal keys mean equal subproblems.
// An ancestor that reaches the subtree through hard binary tables alone counts only by the values
// that it removes there, so many tuples of the separator may share a key.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "treewidth/pseudo_tree.hpp"

namespace berge::treewidth {

using Key = std::array<std::uint64_t, 2>;

class Keys {
 public:
  // No separator may have more than 2^64 tuples.
  Keys(const PseudoTree& tree, Progress& progress);

  Key operator()(int x, const int* values) const {
    Key key{};
    const Key* patterns = patterns_[x].data();
    for (int y : tree_[x].separator) {
      key[0] |= patterns[values[y]][0];
      key[1] |= patterns[values[y]][1];
      patterns += tree_.sizes()[y];
    }
    return key;
  }

 private:
  // Returns false if the key would take too many bits.
  bool lay_out(int x, const std::vector<const Table*>& crossing, bool by_removals);

  const PseudoTree& tree_;
  std::vector<std::vector<Key>> patterns_;  // the bits that each value in a node's separator sets
};

}  // namespace berge::treewidth
