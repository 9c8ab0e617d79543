// A function of how often the values occur. Each variable brings one unit to the node of its value,
// or takes one from it, and the assignment costs the cheapest flow that balances the network again.
#pragma once

#include "flows/flow_marginals.hpp"

namespace berge {

class CountFlow final : public Factor {
 public:
  // `nodes` gives the node of each slot. The first `bringers` positions bring; the others take.
  CountFlow(std::vector<int> scope, std::span<const int> sizes, int bringers,
            std::vector<int> nodes, std::vector<int> supplies, std::vector<FlowArc> arcs);

  Cost cost(std::span<const int> assignment) const override;
  std::unique_ptr<Marginals> marginals() const override { return flow_marginals(*this, model_); }
  // The states are the vectors of counts, so this suits few values or few variables.
  std::shared_ptr<const Chain> as_chain(std::int64_t max_arcs) const override;

 private:
  int units(int position) const { return position < bringers_ ? 1 : -1; }
  int node(int position, int a) const { return nodes_[first_slot(position) + a]; }
  FlowModel model() const;
  Cost cost_of_balancing(std::vector<int> supplies) const;
  bool fits_in_chain(std::int64_t max_arcs) const;

  int bringers_;
  std::vector<int> nodes_;
  std::vector<int> supplies_;
  std::vector<FlowArc> arcs_;
  FlowModel model_;
};

}  // namespace berge
