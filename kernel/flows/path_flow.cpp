#include "flows/path_flow.hpp"

#include <stdexcept>

#include "factors/chain.hpp"
#include "flows/flow_marginals.hpp"

namespace berge {
namespace {

// The only residual arcs that lead backwards are those of the path that has the flow, and they are
// tight both ways. So every cycle touches that path, and from there reaches the source for free.
FlowModel model_of(const Chain& chain) {
  if (chain.arcs() >= kUncapacitated) throw std::length_error("the unrolled graph is too large");
  std::vector<FlowArc> arcs;
  arcs.reserve(chain.arcs());
  std::vector<int> of_slot{0}, of_bundle{0};
  int sources = 0, targets = 1;  // the first node on either side of the layer
  for (const auto& layer : chain.layers()) {
    for (int a = 0; a < layer->size(); ++a) {
      for (const Arc& arc : layer->arcs(a)) {
        arcs.push_back({sources + arc.source, targets + arc.target, kUncapacitated, arc.cost});
      }
      of_slot.push_back(arcs.size());
    }
    of_bundle.push_back(arcs.size());
    sources = targets, targets += layer->targets();
  }
  std::vector<int> supplies(targets, 0);
  supplies.front() = 1, supplies.back() = -1;
  return {FlowGraph(std::move(supplies), std::move(arcs), std::move(of_bundle)), std::move(of_slot),
          std::vector<int>(chain.arity(), 0)};
}

class PathFlow final : public Factor {
 public:
  PathFlow(std::shared_ptr<const Chain> chain, std::span<const int> sizes)
      : Factor(chain->scope(), sizes), chain_(std::move(chain)), model_(model_of(*chain_)) {}

  Cost cost(std::span<const int> assignment) const override { return chain_->cost(assignment); }
  std::unique_ptr<Marginals> marginals() const override { return flow_marginals(*this, model_); }
  std::shared_ptr<const Chain> as_chain(std::int64_t max_arcs) const override {
    return chain_->arcs() <= max_arcs ? chain_ : nullptr;
  }

 private:
  std::shared_ptr<const Chain> chain_;
  FlowModel model_;
};

}  // namespace

std::shared_ptr<Factor> path_flow(std::shared_ptr<const Chain> chain, std::span<const int> sizes) {
  return std::make_shared<PathFlow>(std::move(chain), sizes);
}

}  // namespace berge
