// The problem as tables on a tree of its variables, each table's scope lying along one branch.
// Once the ancestors of a node have values, its subtree is a problem of its own.
#pragma once

#include <vector>

#include "treewidth/ordering.hpp"
#include "treewidth/table.hpp"

namespace berge::treewidth {

// Nodes are numbered in preorder, and their values are places in the live domains. The root, node
// 0, has one value and stands for no variable; it holds the constant.
class PseudoTree {
 public:
  struct Node {
    int variable = -1;
    int parent = -1;
    int end = 0;                // of its subtree
    std::vector<int> children;  // small subtrees first
    Scope separator;            // the ancestors that its subtree depends on
    std::vector<Table> tables;  // whose scope it ends
  };

  PseudoTree(const Problem& problem, const Domains& domains, const Decomposition& decomposition,
             Progress& progress);

  int size() const { return nodes_.size(); }
  const Node& operator[](int x) const { return nodes_[x]; }
  const std::vector<int>& sizes() const { return sizes_; }
  // A power of two that divides every cost.
  Cost grain() const { return cost_bits_ & -cost_bits_; }

  std::vector<int> values_of(const int* assignment) const;
  std::vector<int> assignment_of(const std::vector<int>& values) const;
  // The cost of the tables of one node.
  Cost cost(int x, const std::vector<int>& values) const;

 private:
  void arrange(const Decomposition& decomposition);
  void tabulate(const Factor& factor, std::vector<int>& assignment, Cost top, Progress& progress);
  void insert(Table table, Cost top);

  const Domains& domains_;
  std::vector<Node> nodes_;
  std::vector<int> sizes_;
  std::vector<int> node_of_;
  Cost cost_bits_ = kMaxTop;
};

}  // namespace berge::treewidth
