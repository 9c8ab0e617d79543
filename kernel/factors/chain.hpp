// The decomposition (Q[i-1], X[i], Q[i]) of a weighted automaton, stored as layers of live arcs.
// An assignment costs its cheapest path. One pass is T-DAC on the ternary functions (Theorem 2).
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "core/factor.hpp"

namespace berge {

struct Arc {
  int source;
  int target;
  Cost cost;
};

struct Transition {
  int source;
  int value;
  int target;
  Cost cost;
};

// The arcs that read one variable, grouped by value. States are numbered from 0 on each side.
class Layer {
 public:
  Layer(int sources, int size, int targets, std::span<const Transition> transitions);

  int sources() const { return sources_; }
  int targets() const { return targets_; }
  int size() const { return first_arc_.size() - 1; }
  std::span<const Arc> arcs() const { return arcs_; }
  std::span<const Arc> arcs(int value) const {
    return {arcs_.data() + first_arc_[value], arcs_.data() + first_arc_[value + 1]};
  }

 private:
  int sources_;
  int targets_;
  std::vector<int> first_arc_;
  std::vector<Arc> arcs_;
};

// The first layer has one source and the last has one target. Equal layers may be shared.
class Chain final : public Factor {
 public:
  using Layers = std::vector<std::shared_ptr<const Layer>>;

  Chain(std::vector<int> scope, Layers layers);

  const Layers& layers() const { return layers_; }
  const Layer& layer(int position) const { return *layers_[position]; }
  std::int64_t arcs() const { return arcs_; }
  // Whether tables of states by values would be large, and nearly empty.
  bool is_too_sparse() const;

  Cost cost(std::span<const int> assignment) const override;
  std::unique_ptr<Marginals> marginals() const override;
  std::shared_ptr<const Chain> as_chain(std::int64_t max_arcs) const override;

 private:
  Layers layers_;
  std::int64_t arcs_ = 0;
};

}  // namespace berge
