// A table with one cost for each tuple. Its workspace remembers the last support of each value.
#pragma once

#include <memory>
#include <vector>

#include "core/factor.hpp"

namespace berge {

// The costs of a table, the last position changing fastest. Tables on several scopes share them.
struct Cells {
  Cells(std::vector<int> sizes, std::vector<Cost> costs);

  std::vector<int> sizes;
  std::vector<std::size_t> strides;
  std::vector<Cost> costs;
  std::vector<Cost> transposed;  // of a binary table, so that both scans are contiguous
};

// The index that minimises row + weights.
int best_index(const Cost* row, const Cost* weights, int size);

class DenseTable final : public Factor {
 public:
  DenseTable(std::vector<int> scope, std::shared_ptr<const Cells> cells)
      : Factor(std::move(scope), cells->sizes), cells_(std::move(cells)) {}

  const Cells& cells() const { return *cells_; }

  Cost cost(std::span<const int> assignment) const override;
  std::unique_ptr<Marginals> marginals() const override;
  std::shared_ptr<const Chain> as_chain(std::int64_t max_arcs) const override;

 private:
  std::shared_ptr<const Cells> cells_;
};

}  // namespace berge
