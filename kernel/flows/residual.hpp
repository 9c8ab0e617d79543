// A flow that may leave nodes unbalanced, and node potentials. Its owner keeps every reduced cost
// in the residual graph non-negative, so the flow is a cheapest one as soon as it is balanced.
#pragma once

#include "flows/graph.hpp"

namespace berge {

struct Residual {
  struct Arc {
    Cost cost;
    int flow;
    int capacity;
  };
  struct Node {
    int excess;
    int inflow;
    int outflow;
  };

  Cost reduced_cost(int arc) const {
    const FlowArc& ends = graph.arcs()[arc];
    return arcs[arc].cost + potential[ends.tail] - potential[ends.head];
  }

  // A negative amount takes flow back.
  void push(int arc, int amount) {
    Node& tail = nodes[graph.arcs()[arc].tail];
    Node& head = nodes[graph.arcs()[arc].head];
    arcs[arc].flow += amount;
    tail.excess -= amount, tail.outflow += amount;
    head.excess += amount, head.inflow += amount;
  }

  // Calls visit(link, reduced cost) for each residual arc out of the node, or else into it.
  // Returns the number of arcs looked at.
  template <bool kOutward, class Visit>
  std::int64_t for_each_step(int node, Visit visit) const {
    const auto along = kOutward ? graph.leaving(node) : graph.entering(node);
    const auto against = kOutward ? graph.entering(node) : graph.leaving(node);
    const Cost here = potential[node];
    const auto drop = [&](int to) { return (here - potential[to]) * (kOutward ? 1 : -1); };
    for (const auto link : along) {
      const Arc& arc = arcs[link.arc];
      if (arc.flow < arc.capacity) visit(link, drop(link.node) + arc.cost);
    }
    int unseen = kOutward ? nodes[node].inflow : nodes[node].outflow;
    std::size_t k = 0;
    for (; unseen > 0; ++k) {
      const Arc& arc = arcs[against[k].arc];
      if (arc.flow > 0) visit(against[k], drop(against[k].node) - arc.cost);
      unseen -= arc.flow;
    }
    return along.size() + k;
  }

  const FlowGraph& graph;
  std::vector<Arc> arcs{};
  std::vector<Node> nodes{};
  std::vector<Cost> potential{};
};

}  // namespace berge
