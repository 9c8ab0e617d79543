#include "flows/min_cost_flow.hpp"

namespace berge {
namespace {

// Keeping the potentials within this keeps every label within 64 bits. Each augmentation raises the
// dual objective by at least its length. So if the lengths since a restart pass it, then every flow
// costs kMaxTop or more; otherwise a restart is all that is needed.
constexpr Cost kMaxDrift = kMaxTop + kShiftBudget;

}  // namespace

MinCostFlow::MinCostFlow(const FlowGraph& graph)
    : graph_(graph), residual_{graph}, paths_(residual_), is_carrier_(graph.arcs().size(), 0) {
  for (const FlowArc& arc : graph.arcs()) {
    residual_.arcs.push_back({arc.cost, 0, arc.capacity});
    price_.push_back(arc.cost);
  }
  for (int supply : graph.supplies()) supply_ += std::max(supply, 0);
  restart();
}

void MinCostFlow::restart() {
  for (int arc : carriers_) residual_.arcs[arc].flow = 0;
  residual_.nodes.clear();
  for (int supply : graph_.supplies()) residual_.nodes.push_back({supply, 0, 0});
  residual_.potential.assign(graph_.nodes(), 0);
  drift_ = 0;
  for (int bundle = 0; bundle < graph_.bundles(); ++bundle) reprice(bundle);
}

// Every flow pays once for a constant added to a whole bundle. So the best flow stays the best when
// we add the one that brings the least reduced cost to zero, and no potential has to move.
void MinCostFlow::reprice(int bundle) {
  const int first = graph_.first_arc(bundle), end = graph_.first_arc(bundle + 1);
  Cost least = kForbidden;
  for (int k = first; k < end; ++k) {
    Residual::Arc& arc = residual_.arcs[k];
    arc.cost = price_[k];
    arc.capacity = is_forbidden(arc.cost) ? 0 : kUncapacitated;
    if (arc.capacity > 0) least = std::min(least, residual_.reduced_cost(k));
  }
  for (int k = first; k < end; ++k) {
    Residual::Arc& arc = residual_.arcs[k];
    arc.cost -= least;
    if (arc.flow > 0 && (arc.capacity == 0 || residual_.reduced_cost(k) > 0)) {
      residual_.push(k, -arc.flow);
    }
  }
  work_ += 10 + 4 * (end - first);
}

Cost MinCostFlow::optimise(const std::function<void()>& after_path) {
  std::int64_t displaced = 0;
  for (const Residual::Node& node : residual_.nodes) displaced += std::max(node.excess, 0);
  work_ += 2 * graph_.nodes();
  // A fresh start takes at most one path for each unit of supply.
  Outcome outcome = displaced > supply_ ? Outcome::kTooFar : balance(after_path);
  if (outcome == Outcome::kTooFar) {
    restart();
    outcome = balance(after_path);
  }
  return outcome == Outcome::kBalanced ? total() : kForbidden;
}

MinCostFlow::Outcome MinCostFlow::balance(const std::function<void()>& after_path) {
  for (int node = 0; node < graph_.nodes(); ++node) {
    while (residual_.nodes[node].excess > 0) {
      if (const Outcome outcome = augment(node); outcome != Outcome::kBalanced) return outcome;
      if (after_path) after_path();
    }
  }
  return Outcome::kBalanced;
}

// Sends what it can from the source to the nearest node that lacks flow.
MinCostFlow::Outcome MinCostFlow::augment(int source) {
  paths_.start(source);
  const std::vector<int>& settled = paths_.settled();
  int sink = source;
  for (int k = 0; residual_.nodes[sink].excess >= 0;) {
    if (k < settled.size()) {
      sink = settled[k++];
    } else if (!paths_.advance(kMaxDrift - drift_)) {
      return paths_.exhausted() ? Outcome::kInfeasible : Outcome::kTooFar;
    }
  }
  const Cost length = paths_.label(sink);
  for (int node : settled) residual_.potential[node] += paths_.label(node) - length;
  drift_ += length;

  const auto follows = [&](int node) { return graph_.arcs()[paths_.via(node).arc].head == node; };
  int amount = std::min(residual_.nodes[source].excess, -residual_.nodes[sink].excess);
  for (int node = sink; node != source; node = paths_.via(node).node) {
    const Residual::Arc& arc = residual_.arcs[paths_.via(node).arc];
    amount = std::min(amount, follows(node) ? arc.capacity - arc.flow : arc.flow);
  }
  for (int node = sink; node != source; node = paths_.via(node).node) {
    const int arc = paths_.via(node).arc;
    residual_.push(arc, follows(node) ? amount : -amount);
    if (!std::exchange(is_carrier_[arc], 1)) carriers_.push_back(arc);
    work_ += 10;
  }
  return Outcome::kBalanced;
}

Cost MinCostFlow::total() {
  Cost sum = 0;
  for (int arc : carriers_) {
    const int flow = residual_.arcs[arc].flow;
    is_carrier_[arc] = flow > 0;
    sum = add(sum, flow > 1 && price_[arc] > kForbidden / flow ? kForbidden : flow * price_[arc]);
  }
  work_ += 4 * carriers_.size();
  std::erase_if(carriers_, [&](int arc) { return !is_carrier_[arc]; });
  return sum;
}

}  // namespace berge
