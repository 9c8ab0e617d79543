// An AND/OR DAG over stretches of the scope, such as the parse forest of a grammar. An assignment
// costs its cheapest tree. Inside and outside passes give the exact marginals.
#pragma once

#include "core/factor.hpp"

namespace berge {

// One way to build a node: from two nodes that lie side by side.
struct Gate {
  int node;
  int left;
  int right;
  Cost cost;
};

// One way to build a node that covers a single position.
struct Leaf {
  int node;
  int position;
  int value;
  Cost cost;
};

// Immutable, so that the factors of one grammar can share it.
class Circuit {
 public:
  // Consecutive nodes that cover the same positions. Messages are computed a block at a time.
  struct Block {
    int first_position;
    int last_position;
    int first_node;
    int end_node;
  };
  // Two other nodes, and the cost of the gate that they share with a node.
  struct Pair {
    int first;
    int second;
    Cost cost;
  };

  // Children are numbered before their parents, every node has a gate or a leaf, and the last node
  // is the root. A forbidden cost closes its gate or leaf.
  Circuit(std::vector<int> sizes, int nodes, std::span<const Gate> gates,
          std::span<const Leaf> leaves);

  const std::vector<int>& sizes() const { return sizes_; }
  int nodes() const { return blocks_.back().end_node; }
  const std::vector<Block>& blocks() const { return blocks_; }
  std::span<const Leaf> leaves(int position) const { return leaves_[position]; }
  // The left and the right child of each of the node's gates.
  std::span<const Pair> children(int node) const { return children_.of(node); }
  // The parent and the sibling in each gate that uses the node.
  std::span<const Pair> uses(int node) const { return uses_.of(node); }

 private:
  struct Pairs {
    template <class ForEach>
    Pairs(int nodes, ForEach for_each);
    std::span<const Pair> of(int node) const {
      return {pairs.data() + first[node], pairs.data() + first[node + 1]};
    }
    std::vector<std::size_t> first;
    std::vector<Pair> pairs;
  };

  void find_blocks(int nodes, std::span<const Leaf> leaves);

  std::vector<int> sizes_;
  std::vector<std::vector<Leaf>> leaves_;
  Pairs children_;
  Pairs uses_;
  std::vector<Block> blocks_;
};

std::shared_ptr<Factor> circuit_factor(std::vector<int> scope,
                                       std::shared_ptr<const Circuit> circuit);
// Null if the factor is of another kind.
const Circuit* circuit_of(const Factor& factor);

}  // namespace berge
