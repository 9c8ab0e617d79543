// A table that lists some tuples and gives the others a default cost. Filtering takes time in
// proportion to the tuples listed, whatever the arity and the default.
#pragma once

#include <memory>
#include <vector>

#include "core/factor.hpp"

namespace berge {

// The listed tuples as a tree of prefixes. Tables on several scopes share it.
struct Trie {
  // `tuples` holds one row of values for each cost. No tuple is repeated.
  Trie(std::vector<int> sizes, std::span<const int> tuples, std::span<const Cost> costs,
       Cost default_cost);

  // The children of a node are consecutive, and sorted by value.
  struct Level {
    std::vector<int> first_child;  // of each node above, then the end
    std::vector<int> value;        // of each child
    int parents() const { return first_child.size() - 1; }
  };

  std::vector<int> sizes;
  std::vector<Level> levels;
  std::vector<Cost> costs;  // of the leaves
  Cost default_cost;
};

class SparseTable final : public Factor {
 public:
  SparseTable(std::vector<int> scope, std::shared_ptr<const Trie> trie)
      : Factor(std::move(scope), trie->sizes), trie_(std::move(trie)) {}

  const Trie& trie() const { return *trie_; }

  Cost cost(std::span<const int> assignment) const override;
  std::unique_ptr<Marginals> marginals() const override;
  std::shared_ptr<const Chain> as_chain(std::int64_t max_arcs) const override;

 private:
  std::shared_ptr<const Trie> trie_;
};

}  // namespace berge
