// Dense functions of the nodes of a pseudo-tree, and the sums and minima of bucket elimination.
#pragma once

#include <span>
#include <vector>

#include "core/progress.hpp"

namespace berge::treewidth {

// Sorted, so that ancestors come first.
using Scope = std::vector<int>;

Scope unite(const Scope& a, const Scope& b);
double count_tuples(const Scope& scope, std::span<const int> sizes);

struct Table {
  Scope scope;
  std::vector<Cost> costs;  // the last node changes fastest

  // The costs of the last node's values, when the others take theirs from `values`.
  const Cost* row(const int* sizes, const int* values) const {
    std::size_t index = 0;
    for (int i = 1; i < scope.size(); ++i) index = (index + values[scope[i - 1]]) * sizes[scope[i]];
    return &costs[index];
  }
};

class Algebra {
 public:
  Algebra(std::span<const int> sizes, Progress& progress) : sizes_(sizes), progress_(progress) {}

  // Widens the scope of `sum` if need be.
  void add_to(Table& sum, const Table& term);
  // The least cost for each tuple of `scope`, a part of the table's.
  Table project(const Table& table, const Scope& scope);
  // Moment matching: moves costs among the tables, keeping their sum, until they agree on the least
  // cost of each tuple of the nodes that they all share.
  void match(std::span<Table> tables);

 private:
  template <class Visit>
  void align(const Scope& whole, const Scope& part, Visit visit);

  std::span<const int> sizes_;
  Progress& progress_;
};

}  // namespace berge::treewidth
