#include "flows/count_flow.hpp"

#include <map>
#include <stdexcept>

#include "factors/unroll.hpp"
#include "flows/min_cost_flow.hpp"

namespace berge {

CountFlow::CountFlow(std::vector<int> scope, std::span<const int> sizes, int bringers,
                     std::vector<int> nodes, std::vector<int> supplies, std::vector<FlowArc> arcs)
    : Factor(std::move(scope), sizes),
      bringers_(bringers),
      nodes_(std::move(nodes)),
      supplies_(std::move(supplies)),
      arcs_(std::move(arcs)),
      model_(model()) {}

// Each variable gets a node of its own, which every cycle through its arcs visits.
FlowModel CountFlow::model() const {
  const auto is_node = [&](int node) { return node >= 0 && node < supplies_.size(); };
  if (nodes_.size() != slots() || !std::ranges::all_of(nodes_, is_node)) {
    throw std::invalid_argument("each value needs a node");
  }
  std::vector<int> supplies = supplies_, of_slot{0}, of_bundle{0}, pivots;
  std::vector<FlowArc> arcs;
  for (int i = 0; i < arity(); ++i) {
    pivots.push_back(supplies.size());
    supplies.push_back(units(i));
    for (int a = 0; a < size(i); ++a) {
      arcs.push_back({pivots[i], node(i, a), kUncapacitated, 0});
      if (units(i) < 0) std::swap(arcs.back().tail, arcs.back().head);
      of_slot.push_back(arcs.size());
    }
    of_bundle.push_back(arcs.size());
  }
  arcs.insert(arcs.end(), arcs_.begin(), arcs_.end());
  return {FlowGraph(std::move(supplies), std::move(arcs), std::move(of_bundle)), std::move(of_slot),
          std::move(pivots)};
}

Cost CountFlow::cost(std::span<const int> assignment) const {
  std::vector<int> supplies = supplies_;
  for (int i = 0; i < arity(); ++i) supplies[node(i, assignment[scope()[i]])] += units(i);
  return cost_of_balancing(std::move(supplies));
}

Cost CountFlow::cost_of_balancing(std::vector<int> supplies) const {
  const FlowGraph graph(std::move(supplies), arcs_);
  return MinCostFlow(graph).optimise();
}

// Decides by a bound on the states, so that a refusal takes no time. Pricing a last state counts as
// much as the arcs of the network.
bool CountFlow::fits_in_chain(std::int64_t max_arcs) const {
  std::vector<int> distinct = nodes_;
  std::ranges::sort(distinct);
  const double kinds = std::ranges::unique(distinct).begin() - distinct.begin();
  double states = 1, arcs = 0;
  for (int i = 0; i < arity() && arcs <= max_arcs; ++i) {
    arcs += states * size(i);
    const int drawn = 1 + (i < bringers_ ? i : i - bringers_);
    states *= (drawn + kinds - 1) / drawn;  // multisets of that many nodes
  }
  return arcs + states * arcs_.size() <= max_arcs;
}

std::shared_ptr<const Chain> CountFlow::as_chain(std::int64_t max_arcs) const {
  if (!fits_in_chain(max_arcs)) return nullptr;
  std::map<std::vector<int>, int> sources{{supplies_, 0}};
  std::vector<Transitions> layers;
  std::vector<int> sizes;
  for (int i = 0; i < arity(); ++i) {
    std::map<std::vector<int>, int> targets;
    std::vector<Transition> transitions;
    for (const auto& [before, source] : sources) {
      std::vector<int> after = before;
      for (int a = 0; a < size(i); ++a) {
        after[node(i, a)] += units(i);
        transitions.push_back(
            {source, a, targets.try_emplace(after, targets.size()).first->second, 0});
        after[node(i, a)] -= units(i);
      }
    }
    layers.emplace_back(sources.size(), targets.size(), transitions);
    sizes.push_back(size(i));
    sources.swap(targets);
  }
  std::vector<Cost> starts{0}, ends(sources.size());
  for (const auto& [supplies, state] : sources) ends[state] = cost_of_balancing(supplies);
  std::vector<const Transitions*> steps;
  for (const Transitions& layer : layers) steps.push_back(&layer);
  return unroll(scope(), sizes, starts, steps, ends);
}

}  // namespace berge
