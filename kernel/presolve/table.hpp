// The dense tables that presolve computes with.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "factors/dense_table.hpp"

namespace berge::presolve {

// Costs at or above `top` are forbidden.
constexpr Cost capped(Cost cost, Cost top) { return cost < top ? cost : kForbidden; }

// The cells of a table seen from one position: `outer` runs of `size` rows of `inner` cells.
struct Axis {
  std::size_t outer;
  int size;
  std::size_t inner;

  std::size_t row(std::size_t run, int value) const { return (run * size + value) * inner; }
};

// The last position changes fastest. A table of the problem is read in place until it is edited.
class Table {
 public:
  Table() = default;
  explicit Table(std::shared_ptr<const DenseTable> original);
  Table(std::vector<int> scope, std::vector<int> sizes, std::vector<Cost> costs);

  const std::vector<int>& scope() const { return original_ ? original_->scope() : scope_; }
  const std::vector<int>& sizes() const { return original_ ? original_->cells().sizes : sizes_; }
  const std::vector<Cost>& costs() const { return original_ ? original_->cells().costs : costs_; }
  int arity() const { return scope().size(); }
  std::size_t cells() const { return costs().size(); }
  // -1 if the variable is not in the scope.
  int position(int variable) const;
  Axis axis(int position) const;
  // 0 if the variable is not in the scope.
  std::size_t stride(int variable) const;

  // The table with only these values of a variable, which leaves the scope if there is just one.
  Table restricted(int variable, std::span<const int> values) const;
  // The table with `x` replaced by image[y].
  Table substituted(int x, int y, std::span<const int> image) const;
  // The least cost over the values at a position.
  Table minimised(int position) const;
  // Adds a table whose scope is within this one's.
  void add(const Table& other, Cost top);

  // A factor on other variables of the same sizes.
  std::shared_ptr<const Factor> factor(std::vector<int> scope) const;

 private:
  std::shared_ptr<const DenseTable> original_;
  std::vector<int> scope_;
  std::vector<int> sizes_;
  std::vector<Cost> costs_;
};

// The cells of a table that the tuples of some scope meet, in order: each outer offset plus each
// inner one. Two short lists thus stand for a long one, and loops need no odometer.
struct Offsets {
  Offsets(const Table& table, std::span<const int> scope, std::span<const int> sizes);

  std::vector<std::size_t> outer{0};
  std::vector<std::size_t> inner{0};
};

}  // namespace berge::presolve
