#include "dual/relax.hpp"

#include <utility>

#include "factors/bundles.hpp"
#include "factors/circuit.hpp"
#include "factors/dense_table.hpp"
#include "factors/linear.hpp"
#include "factors/sparse_table.hpp"

namespace berge::dual {
namespace {

// About 1.5 GB of gates, if no two arcs share one.
constexpr std::int64_t kMaxArcs = 40'000'000;

// left + right + cost. Gates are normalised, so what they leave out travels in `cost`.
struct Operand {
  int left;
  int right;
  Cost cost;
};

constexpr Operand kNoOperand{kNever, kZero, kForbidden};

class Builder {
 public:
  Builder(const Problem& problem, Progress& progress)
      : problem_(problem), progress_(progress), priced_(problem.variables(), 0) {
    out_.bound = problem.constant();
    out_.assignment.assign(problem.variables(), -1);
    for (int x = 0; x < problem.variables(); ++x) {
      out_.variables.push_back(x);
      for (int a = 0; a < problem.size(x); ++a) out_.choices.push_back({x, a});
      out_.first_choice.push_back(out_.choices.size());
    }
  }

  void add_chain(const Chain& chain) {
    open(chain.scope());
    std::vector<Operand> states{{kZero, kZero, 0}}, next, bundles;
    for (int i = 0; i < chain.arity(); ++i) {
      if (i == 0 || chain.layers()[i] != chain.layers()[i - 1])
        bundler_.run(chain.layer(i), layer_);
      const int x = chain.scope()[i];
      const bool prices = !std::exchange(priced_[x], 1);
      bundles.clear();
      for (const auto& bundle : layer_.bundles) {
        for (const auto& [a, cost] : bundle) {
          consider({kFirstInput + chain.first_slot(i) + a, kZero,
                    cost + (prices ? problem_.unary(x)[a] : 0)});
        }
        bundles.push_back(choose());
      }
      next.clear();
      for (int q = 0; q < chain.layer(i).targets(); ++q) {
        for (int e = layer_.first_edge[q]; e < layer_.first_edge[q + 1]; ++e) {
          const auto [source, bundle, cost] = layer_.edges[e];
          consider({states[source].left, bundles[bundle].left,
                    states[source].cost + bundles[bundle].cost + cost});
        }
        next.push_back(choose());
      }
      states.swap(next);
      progress_.spend(100 + 20 * chain.layer(i).arcs().size());
    }
    close(states[0]);
  }

  void add_dag(const Factor& factor, const berge::Circuit& dag) {
    open(factor.scope());
    std::vector<std::vector<Operand>> leaves(dag.nodes());
    for (int i = 0; i < factor.arity(); ++i) {
      const int x = factor.scope()[i];
      const bool prices = !std::exchange(priced_[x], 1);
      for (const auto [node, position, a, cost] : dag.leaves(i)) {
        leaves[node].push_back({kFirstInput + factor.first_slot(i) + a, kZero,
                                cost + (prices ? problem_.unary(x)[a] : 0)});
      }
    }
    std::vector<Operand> nodes;
    for (int node = 0; node < dag.nodes(); ++node) {
      for (const Operand& leaf : leaves[node]) consider(leaf);
      for (const auto [left, right, cost] : dag.children(node)) {
        consider(
            {nodes[left].left, nodes[right].left, nodes[left].cost + nodes[right].cost + cost});
      }
      nodes.push_back(choose());
      progress_.spend(20 + 20 * dag.children(node).size());
    }
    close(nodes.back());
  }

  // Rows for as much of the penalty as is linear. Solutions are priced in full in any case.
  void add_sum(const Linear& sum) {
    const auto [shape, low, high, below, above, top] = sum.penalty();
    if (shape == SumPenalty::Shape::kExcluded) return;
    const auto rate = [&](Cost weight) {
      return shape == SumPenalty::Shape::kConstant && !is_forbidden(weight) ? 0 : weight;
    };
    if (low == high) return add_row(sum, low, rate(below), rate(above));
    add_row(sum, low, rate(below), 0);
    add_row(sum, high, 0, rate(above));
  }

  // A variable that no circuit reads gets a circuit for its unary costs.
  Relaxation finish() {
    for (int x = 0; x < problem_.variables(); ++x) {
      if (priced_[x]) continue;
      open({&x, 1});
      for (int a = 0; a < problem_.size(x); ++a) {
        consider({kFirstInput + a, kZero, problem_.unary(x)[a]});
      }
      close(choose());
    }
    out_.index_copies();
    return std::move(out_);
  }

 private:
  void add_row(const Linear& sum, Sum target, Cost under, Cost over) {
    if (under == 0 && over == 0) return;
    const int first = out_.terms.size();
    for (int i = 0; i < sum.arity(); ++i) {
      for (int choice = problem_.first_value(sum.scope()[i]); Cost amount : sum.terms(i)) {
        if (amount != 0) out_.terms.push_back({choice, amount});
        ++choice;
      }
    }
    const Row row{first, static_cast<int>(out_.terms.size()) - first, target, under, over, 0};
    row.terms > 0 ? out_.rows.push_back(row) : void(out_.bound = add(out_.bound, row.residual(0)));
    progress_.spend(50 + 2 * sum.slots());
  }

  void open(std::span<const int> scope) {
    circuit_ = out_.next_circuit();
    for (int x : scope) {
      for (int a = 0; a < problem_.size(x); ++a) {
        out_.slot_choice.push_back(problem_.first_value(x) + a);
      }
      circuit_.slots += problem_.size(x);
    }
  }

  void close(Operand root) {
    circuit_.root = root.left;
    out_.circuits.push_back(circuit_);
    out_.bound = add(out_.bound, root.cost);
  }

  void consider(Operand operand) {
    if (operand.cost < problem_.top()) operands_.push_back(operand);
  }

  // One node for the least of the operands considered, by a tournament.
  Operand choose() {
    if (operands_.empty()) return kNoOperand;
    for (int k = 0; k + 1 < operands_.size(); k += 2)
      operands_.push_back(gate(operands_[k], operands_[k + 1]));
    Operand best = operands_.back();
    operands_.clear();
    if (best.left == kZero) std::swap(best.left, best.right);
    return best.right == kZero ? best : gate(best, {kNever, kZero, best.cost});
  }

  Operand gate(Operand s, Operand t) {
    if (t.cost < s.cost) std::swap(s, t);
    out_.gates.emplace_back(s.left, s.right, t.left, t.right, t.cost - s.cost);
    ++circuit_.gates;
    return {circuit_.nodes() - 1, kZero, s.cost};
  }

  const Problem& problem_;
  Progress& progress_;
  Relaxation out_;
  Circuit circuit_{};
  std::vector<char> priced_;  // whether a circuit holds the variable's unary costs
  std::vector<Operand> operands_;
  Bundler bundler_;
  BundledLayer layer_;
};

// The most arcs that a factor may take as a chain. One multiplier bounds a count with a linear
// penalty just as well, and other sums well enough once they are long.
std::int64_t worth_unrolling(const Factor& factor) {
  if (dynamic_cast<const Chain*>(&factor) || dynamic_cast<const DenseTable*>(&factor) ||
      dynamic_cast<const SparseTable*>(&factor)) {
    return kMaxArcs;
  }
  const std::int64_t slots = factor.slots();
  const auto* sum = dynamic_cast<const Linear*>(&factor);
  if (!sum || !sum->penalty().is_linear()) return 200 * slots;
  return sum->arity() <= 12 && std::ranges::max(sum->terms()) > sum->stride() ? 20 * slots : 0;
}

}  // namespace

std::optional<Relaxed> relax(const Problem& problem,
                             std::span<const std::shared_ptr<const Factor>> factors,
                             Progress& progress) {
  Builder builder(problem, progress);
  std::int64_t room = kMaxArcs;
  bool is_exact = true;
  int left_out = 0;
  for (const auto& factor : factors) {
    const auto* sum = dynamic_cast<const Linear*>(factor.get());
    const auto chain = factor->as_chain(std::min(room, worth_unrolling(*factor)));
    if (chain) {
      room -= chain->arcs();
      builder.add_chain(*chain);
    } else if (sum) {
      builder.add_sum(*sum);
      is_exact &= sum->penalty().is_linear();
    } else if (const berge::Circuit* dag = circuit_of(*factor)) {
      builder.add_dag(*factor, *dag);
    } else {
      ++left_out, is_exact = false;
    }
  }
  if (2 * left_out > factors.size()) return std::nullopt;
  return Relaxed{builder.finish(), is_exact};
}

}  // namespace berge::dual
