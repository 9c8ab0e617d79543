#include "flows/flow_marginals.hpp"

#include "flows/min_cost_flow.hpp"

namespace berge {
namespace {

class FlowMarginals final : public Marginals {
 public:
  FlowMarginals(const Factor& factor, const FlowModel& model)
      : Marginals(factor),
        model_(model),
        flow_(model.graph),
        from_pivot_(flow_.residual()),
        to_pivot_(flow_.residual()),
        priced_(factor.slots(), 0) {}

  std::int64_t least(int position, Cost floor, Cost* out) override {
    prepare(position);
    for (int a = 0; a < factor_.size(position); ++a) {
      out[a] = least_below(factor_.first_slot(position) + a, floor, kForbidden / 2);
    }
    return take_work();
  }

  // The searches stop at the floor, so they follow little more than the tight arcs.
  std::int64_t keep_supported(int position, Cost floor, std::vector<int>& values, Cost*) override {
    prepare(position);
    std::erase_if(values, [&](int a) {
      return least_below(factor_.first_slot(position) + a, floor, floor + 1) > floor;
    });
    return take_work();
  }

 private:
  void prepare(int position) {
    bool changed = pivot_ < 0;
    for (int i = first_changed_; i <= last_changed_; ++i) changed |= reprice(i);
    forget_changes();
    if (changed) optimum_ = flow_.optimise([this] { spend_early(work_ += flow_.take_work()); });
    if (!changed && pivot_ == model_.pivots[position]) return;
    pivot_ = model_.pivots[position];
    from_pivot_.start(pivot_);
    to_pivot_.start(pivot_);
  }

  // Returns whether a weight of the position had changed.
  bool reprice(int position) {
    bool changed = false;
    for (int a = 0; a < factor_.size(position); ++a) {
      const int slot = factor_.first_slot(position) + a;
      const Cost weight = weights(position)[a];
      if (std::exchange(priced_[slot], weight) == weight) continue;
      changed = true;
      for (int arc = model_.first_arc[slot]; arc < model_.first_arc[slot + 1]; ++arc) {
        flow_.set_price(arc, add(model_.graph.arcs()[arc].cost, weight));
      }
    }
    if (changed) flow_.reprice(position);
    work_ += factor_.size(position);
    return changed;
  }

  // The least total with the slot, or kForbidden if that is not below `ceiling`.
  Cost least_below(int slot, Cost floor, Cost ceiling) {
    if (optimum_ >= ceiling) return kForbidden;
    const Residual& residual = flow_.residual();
    const Cost enough = std::max<Cost>(floor - optimum_, 0);
    Cost best = ceiling - optimum_;
    bool found = false;
    for (int k = model_.first_arc[slot]; k < model_.first_arc[slot + 1]; ++k) {
      work_ += 4;
      if (residual.arcs[k].capacity == 0) continue;
      Cost cycle = residual.reduced_cost(k);
      const auto extends = [&](auto& paths, int node) {
        const Cost distance = paths.distance(node, best - cycle);
        if (distance >= best - cycle) return false;
        cycle += distance;
        return true;
      };
      const FlowArc& arc = model_.graph.arcs()[k];
      if (cycle >= best || !extends(from_pivot_, arc.tail) || !extends(to_pivot_, arc.head))
        continue;
      best = cycle, found = true;
      if (best <= enough) break;
    }
    return found ? optimum_ + best : kForbidden;
  }

  std::int64_t take_work() {
    return 10 + std::exchange(work_, 0) + flow_.take_work() + from_pivot_.take_work() +
           to_pivot_.take_work();
  }

  const FlowModel& model_;
  MinCostFlow flow_;
  ShortestPaths<true> from_pivot_;
  ShortestPaths<false> to_pivot_;
  std::vector<Cost> priced_;  // the weights that the flow knows
  Cost optimum_ = kForbidden;
  int pivot_ = -1;
  std::int64_t work_ = 0;
};

}  // namespace

std::unique_ptr<Marginals> flow_marginals(const Factor& factor, const FlowModel& model) {
  return std::make_unique<FlowMarginals>(factor, model);
}

}  // namespace berge
