// The marginals of a factor whose tuples are the flows of a network, as Lee and Leung filter them.
// A value's weight is added to the arcs that stand for it. The least total with that value is the
// cost of the best flow plus that of the cheapest residual cycle through one of those arcs.
#pragma once

#include "core/factor.hpp"
#include "flows/graph.hpp"

namespace berge {

// Each position is one bundle of the graph.
struct FlowModel {
  FlowGraph graph;
  // The arcs from first_arc[slot] to first_arc[slot + 1] stand for the slot.
  std::vector<int> first_arc;
  // For each position, a node that any residual cycle through its bundle can visit at no cost. Two
  // trees of shortest paths, from it and to it, then price all those cycles.
  std::vector<int> pivots;
};

std::unique_ptr<Marginals> flow_marginals(const Factor& factor, const FlowModel& model);

}  // namespace berge
