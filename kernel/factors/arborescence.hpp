// Parent pointers that form one tree: exactly one position is its own parent, and all reach it.
#pragma once

#include "core/factor.hpp"

namespace berge {

class Arborescence final : public Factor {
 public:
  // A slot, and the position that it belongs to.
  struct Edge {
    int child;
    int slot;
  };

  // `parents` gives the position that each slot points to.
  Arborescence(std::vector<int> scope, std::span<const int> sizes, std::vector<int> parents);

  int parent(int slot) const { return parents_[slot]; }
  // The edges that point to a position, its own loop included.
  const std::vector<Edge>& into(int position) const { return into_[position]; }

  Cost cost(std::span<const int> assignment) const override;
  // Exact: one contraction and one shortest-path tree for each position.
  std::unique_ptr<Marginals> marginals() const override;

 private:
  std::vector<int> parents_;
  std::vector<std::vector<Edge>> into_;
};

}  // namespace berge
