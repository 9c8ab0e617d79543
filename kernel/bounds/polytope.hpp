// The linear program whose duals are the best shifts (OSAC), in columns. Each variable has a
// distribution over its values and each factor one over its tuples, and their marginals agree.
// A factor that unrolls into a chain is a unit flow through it; for a table, that is the local
// polytope. Any other factor gets a column for a tuple when the duals show that it is needed.
#pragma once

#include <set>
#include <span>
#include <vector>

#include "bounds/network.hpp"
#include "core/progress.hpp"

namespace berge {

// A sparse matrix: the entries of column j are those from starts[j] to starts[j + 1].
struct Columns {
  std::vector<Cost> costs;
  std::vector<int> starts{0};
  std::vector<int> rows;
  std::vector<double> entries;

  void put(int row, double entry) { rows.push_back(row), entries.push_back(entry); }
  void close(Cost cost) { costs.push_back(cost), starts.push_back(rows.size()); }
};

// The rows are equations: one for each slot (= 0), whose dual is its shift; then one for each
// variable (= 1); then one for each state of a chain (= 0). Removed values have no columns.
class Polytope {
 public:
  // A factor of more than `max_arcs` arcs is not unrolled.
  Polytope(const Network& network, Progress& progress, std::int64_t max_arcs);

  int slots() const { return first_row_.back(); }
  int rows() const { return rows_; }
  const Columns& columns() const { return columns_; }
  // Whether `columns` holds them all.
  bool is_complete() const { return implicit_.empty(); }
  // New columns, for tuples whose cost is below their `shifts`.
  Columns price(std::span<const Cost> shifts);

 private:
  void add_variable(int x);
  void add_chain(int f, const Chain& chain);
  bool find_cheapest(int f, const Cost* shifts, std::vector<int>& assignment);

  const Network& network_;
  const Problem& problem_;
  Progress& progress_;
  std::vector<int> first_row_;
  int rows_;
  Columns columns_;
  std::vector<int> implicit_;          // the factors that are not unrolled
  std::set<std::vector<int>> priced_;  // the rows of each column given so far
};

}  // namespace berge
