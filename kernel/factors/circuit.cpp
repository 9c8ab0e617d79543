#include "factors/circuit.hpp"

#include <numeric>
#include <stdexcept>

namespace berge {
namespace {

void require(bool holds) {
  if (!holds) throw std::invalid_argument("the circuit is malformed");
}

// A node's inside cost depends on the weights of the positions that it covers, and its outside cost
// on all the others. A position needs the outside of the blocks that cover it and the inside of the
// rest, and only the stale ones are computed. So visiting the positions in order, changing weights
// on the way, costs a few passes in all, as on a chain.
class CircuitMarginals final : public Marginals {
 public:
  CircuitMarginals(const Factor& factor, const Circuit& circuit)
      : Marginals(factor),
        circuit_(circuit),
        inside_(circuit.nodes()),
        outside_(circuit.nodes(), 0),
        stale_(circuit.blocks().size()) {}

  std::int64_t least(int position, Cost /*floor*/, Cost* out) override {
    const auto& blocks = circuit_.blocks();
    const auto covers = [](const Circuit::Block& block, int first, int last) {
      return block.first_position <= first && last <= block.last_position;
    };
    std::int64_t work = 10 + 4 * blocks.size();
    for (int k = 0; k < blocks.size(); ++k) {
      const Circuit::Block& block = blocks[k];
      stale_[k].inside |=
          block.first_position <= last_changed_ && first_changed_ <= block.last_position;
      stale_[k].outside |= !covers(block, first_changed_, last_changed_);
      if (!stale_[k].inside || covers(block, position, position)) continue;
      work += pass_inside(block);
      stale_[k].inside = false;
    }
    forget_changes();
    for (int k = blocks.size(); k-- > 0;) {
      if (!stale_[k].outside || !covers(blocks[k], position, position)) continue;
      work += pass_outside(blocks[k]);
      stale_[k].outside = false;
    }
    std::fill_n(out, factor_.size(position), kForbidden);
    for (const Leaf& leaf : circuit_.leaves(position)) {
      out[leaf.value] = std::min(out[leaf.value], add(outside_[leaf.node], price(leaf)));
    }
    return work + 2 * circuit_.leaves(position).size();
  }

 private:
  struct Staleness {
    bool inside = true;
    bool outside = true;
  };

  Cost price(const Leaf& leaf) const { return add(leaf.cost, weights(leaf.position)[leaf.value]); }

  Cost cheapest(std::span<const Circuit::Pair> pairs, const std::vector<Cost>& of_first) const {
    Cost best = kForbidden;
    for (const auto& [first, second, cost] : pairs) {
      best = std::min(best, of_first[first] + inside_[second] + cost);
    }
    return saturate(best);
  }

  std::int64_t pass_inside(const Circuit::Block& block) {
    std::int64_t work = 0;
    for (int node = block.first_node; node < block.end_node; ++node) {
      inside_[node] = cheapest(circuit_.children(node), inside_);
      work += 4 + 2 * circuit_.children(node).size();
    }
    if (block.first_position < block.last_position) return work;
    for (const Leaf& leaf : circuit_.leaves(block.first_position)) {
      if (leaf.node < block.first_node || leaf.node >= block.end_node) continue;
      inside_[leaf.node] = std::min(inside_[leaf.node], price(leaf));
    }
    return work + 2 * circuit_.leaves(block.first_position).size();
  }

  // Nothing lies outside the root.
  std::int64_t pass_outside(const Circuit::Block& block) {
    std::int64_t work = 0;
    for (int node = block.first_node; node < std::min(block.end_node, circuit_.nodes() - 1);
         ++node) {
      outside_[node] = cheapest(circuit_.uses(node), outside_);
      work += 4 + 2 * circuit_.uses(node).size();
    }
    return work;
  }

  const Circuit& circuit_;
  std::vector<Cost> inside_;
  std::vector<Cost> outside_;
  std::vector<Staleness> stale_;
};

class CircuitFactor final : public Factor {
 public:
  CircuitFactor(std::vector<int> scope, std::shared_ptr<const Circuit> circuit)
      : Factor(std::move(scope), circuit->sizes()), circuit_(std::move(circuit)) {}

  Cost cost(std::span<const int> assignment) const override {
    CircuitMarginals marginals(*this, *circuit_);
    std::vector<Cost> weights;
    for (int i = arity(); i-- > 0;) {
      weights.assign(size(i), kForbidden);
      weights[assignment[scope()[i]]] = 0;
      marginals.set(i, weights.data());
    }
    marginals.least(0, 0, weights.data());
    return weights[assignment[scope()[0]]];
  }

  std::unique_ptr<Marginals> marginals() const override {
    return std::make_unique<CircuitMarginals>(*this, *circuit_);
  }

  const Circuit& circuit() const { return *circuit_; }

 private:
  std::shared_ptr<const Circuit> circuit_;
};

}  // namespace

// `for_each` hands every (node, pair) to the function that it is given.
template <class ForEach>
Circuit::Pairs::Pairs(int nodes, ForEach for_each) : first(nodes + 1, 0) {
  for_each([&](int node, const Pair&) { require(node >= 0 && node < nodes), ++first[node]; });
  std::partial_sum(first.begin(), first.end(), first.begin());
  pairs.resize(first.back());
  for_each([&](int node, const Pair& pair) { pairs[--first[node]] = pair; });
}

Circuit::Circuit(std::vector<int> sizes, int nodes, std::span<const Gate> gates,
                 std::span<const Leaf> leaves)
    : sizes_(std::move(sizes)),
      leaves_(sizes_.size()),
      children_(nodes,
                [&](auto take) {
                  for (const Gate& gate : gates)
                    take(gate.node, Pair{gate.left, gate.right, gate.cost});
                }),
      uses_(nodes, [&](auto take) {
        for (const Gate& gate : gates) {
          take(gate.left, Pair{gate.node, gate.right, gate.cost});
          take(gate.right, Pair{gate.node, gate.left, gate.cost});
        }
      }) {
  for (const Leaf& leaf : leaves) {
    require(leaf.node >= 0 && leaf.node < nodes && leaf.position >= 0 &&
            leaf.position < sizes_.size());
    require(leaf.value >= 0 && leaf.value < sizes_[leaf.position]);
    leaves_[leaf.position].push_back(leaf);
  }
  find_blocks(nodes, leaves);
}

void Circuit::find_blocks(int nodes, std::span<const Leaf> leaves) {
  std::vector<int> first(nodes, -1), last(nodes, -1);
  for (const Leaf& leaf : leaves) first[leaf.node] = last[leaf.node] = leaf.position;
  for (int node = 0; node < nodes; ++node) {
    for (const auto& [left, right, cost] : children(node)) {
      require(left < node && right < node && last[left] + 1 == first[right]);
      if (first[node] < 0) first[node] = first[left], last[node] = last[right];
      require(first[node] == first[left] && last[node] == last[right]);
    }
    require(first[node] >= 0);
    if (node == 0 || first[node] != first[node - 1] || last[node] != last[node - 1]) {
      blocks_.push_back({first[node], last[node], node, node});
    }
    ++blocks_.back().end_node;
  }
  require(nodes > 0 && first.back() == 0 && last.back() + 1 == sizes_.size());
}

std::shared_ptr<Factor> circuit_factor(std::vector<int> scope,
                                       std::shared_ptr<const Circuit> circuit) {
  return std::make_shared<CircuitFactor>(std::move(scope), std::move(circuit));
}

const Circuit* circuit_of(const Factor& factor) {
  const auto* made = dynamic_cast<const CircuitFactor*>(&factor);
  return made ? &made->circuit() : nullptr;
}

}  // namespace berge
