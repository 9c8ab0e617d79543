#include "factors/chain.hpp"

#include <numeric>

#include "factors/layered.hpp"

namespace berge {
namespace {

std::vector<int> sizes_of(const Chain::Layers& layers) {
  std::vector<int> sizes;
  for (const auto& layer : layers) sizes.push_back(layer->size());
  return sizes;
}

class ChainMarginals final : public LayeredMarginals {
 public:
  explicit ChainMarginals(const Chain& chain)
      : LayeredMarginals(chain), chain_(chain), first_state_{0, 1} {
    for (const auto& layer : chain.layers()) {
      first_state_.push_back(first_state_.back() + layer->targets());
    }
    prefix_.assign(first_state_.back(), 0);
    suffix_.assign(first_state_.back(), 0);
  }

 private:
  template <int Arc::* From, int Arc::* To>
  std::int64_t relax(int i, const Cost* from, Cost* to, int states) const {
    const Layer& layer = chain_.layer(i);
    const Cost* weight = weights(i);
    std::int64_t work = states + 8;
    std::fill_n(to, states, kForbidden);
    for (int a = 0; a < layer.size(); ++a) {
      const Cost w = weight[a];
      if (is_forbidden(w)) continue;
      for (const Arc& arc : layer.arcs(a)) {
        to[arc.*To] = std::min(to[arc.*To], from[arc.*From] + arc.cost + w);
      }
      work += layer.arcs(a).size() + 4;
    }
    return work;
  }

  std::int64_t forward(int i) override {
    return relax<&Arc::source, &Arc::target>(
        i, &prefix_[first_state_[i]], &prefix_[first_state_[i + 1]], chain_.layer(i).targets());
  }

  std::int64_t backward(int i) override {
    return relax<&Arc::target, &Arc::source>(i, &suffix_[first_state_[i + 1]],
                                             &suffix_[first_state_[i]], chain_.layer(i).sources());
  }

  std::int64_t combine(int i, Cost* out) override {
    const Layer& layer = chain_.layer(i);
    const Cost* prefix = &prefix_[first_state_[i]];
    const Cost* suffix = &suffix_[first_state_[i + 1]];
    const Cost* weight = weights(i);
    std::int64_t work = 8;
    for (int a = 0; a < layer.size(); ++a) {
      Cost best = kForbidden;
      if (!is_forbidden(weight[a])) {
        for (const Arc& arc : layer.arcs(a)) {
          best = std::min(best, prefix[arc.source] + arc.cost + suffix[arc.target]);
        }
        work += layer.arcs(a).size() + 4;
      }
      out[a] = add(best, weight[a]);
    }
    return work;
  }

  const Chain& chain_;
  std::vector<std::size_t> first_state_;
  std::vector<Cost> prefix_;
  std::vector<Cost> suffix_;
};

}  // namespace

Layer::Layer(int sources, int size, int targets, std::span<const Transition> transitions)
    : sources_(sources), targets_(targets), first_arc_(size + 1, 0), arcs_(transitions.size()) {
  for (const Transition& t : transitions) ++first_arc_[t.value];
  std::partial_sum(first_arc_.begin(), first_arc_.end(), first_arc_.begin());
  for (auto t = transitions.rbegin(); t != transitions.rend(); ++t) {
    arcs_[--first_arc_[t->value]] = {t->source, t->target, t->cost};
  }
}

Chain::Chain(std::vector<int> scope, Layers layers)
    : Factor(std::move(scope), sizes_of(layers)), layers_(std::move(layers)) {
  for (const auto& layer : layers_) arcs_ += layer->arcs().size();
}

bool Chain::is_too_sparse() const {
  constexpr double kFewCells = 1 << 24, kCellsPerArc = 64;
  double cells = 0;
  for (const auto& layer : layers_) {
    cells += static_cast<double>(std::max(layer->sources(), layer->targets())) * layer->size();
  }
  return cells > kFewCells + kCellsPerArc * arcs_;
}

Cost Chain::cost(std::span<const int> assignment) const {
  std::vector<Cost> from{0}, to;
  for (int i = 0; i < arity(); ++i) {
    to.assign(layer(i).targets(), kForbidden);
    for (const Arc& arc : layer(i).arcs(assignment[scope()[i]])) {
      to[arc.target] = std::min(to[arc.target], from[arc.source] + arc.cost);
    }
    from.swap(to);
  }
  return saturate(from[0]);
}

std::unique_ptr<Marginals> Chain::marginals() const {
  return std::make_unique<ChainMarginals>(*this);
}

std::shared_ptr<const Chain> Chain::as_chain(std::int64_t max_arcs) const {
  return arcs_ <= max_arcs ? std::make_shared<Chain>(*this) : nullptr;
}

}  // namespace berge
