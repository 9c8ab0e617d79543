#include "dual/relax.hpp"

#include <numeric>
#include <unordered_map>
#include <utility>

#include "factors/chain.hpp"
#include "factors/linear.hpp"

namespace berge {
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

// A layer with its parallel arcs bundled. Equal bundles are stored once, and so minimised once: in
// a Hamming relaxation, say, there is one for each symbol, however many states there are.
struct BundledLayer {
  struct Edge {
    int source;
    int bundle;
    Cost cost;
  };
  using Bundle = std::vector<std::pair<int, Cost>>;  // values, and costs above the least

  std::vector<Bundle> bundles;
  std::vector<int> first_edge;  // of each target
  std::vector<Edge> edges;
};

class Bundler {
 public:
  void run(const Layer& layer, BundledLayer& out) {
    sort_by_target(layer);
    out.bundles.clear(), out.edges.clear(), out.first_edge.assign(1, 0);
    known_.clear();
    for (auto arc = arcs_.begin(); int end : ends_) {
      const auto last = arcs_.begin() + end;
      std::sort(arc, last, [](const Transition& s, const Transition& t) {
        return s.source != t.source ? s.source < t.source : s.value < t.value;
      });
      while (arc != last) {
        const int source = arc->source;
        Cost least = kForbidden;
        for (bundle_.clear(); arc != last && arc->source == source; ++arc) {
          bundle_.emplace_back(arc->value, arc->cost);
          least = std::min(least, arc->cost);
        }
        for (auto& [value, cost] : bundle_) cost -= least;
        out.edges.push_back({source, number(out.bundles), least});
      }
      out.first_edge.push_back(out.edges.size());
    }
  }

 private:
  void sort_by_target(const Layer& layer) {
    ends_.assign(layer.targets(), 0);
    for (const Arc& arc : layer.arcs()) ++ends_[arc.target];
    std::exclusive_scan(ends_.begin(), ends_.end(), ends_.begin(), 0);
    arcs_.resize(layer.arcs().size());
    for (int a = 0; a < layer.size(); ++a) {
      for (const Arc& arc : layer.arcs(a)) {
        arcs_[ends_[arc.target]++] = {arc.source, a, arc.target, arc.cost};
      }
    }
  }

  // Most layers have a handful of bundles, which a scan finds faster than a hash table.
  int number(std::vector<BundledLayer::Bundle>& bundles) {
    constexpr int kScanned = 4;
    for (int b = 0; b < std::min<int>(kScanned, bundles.size()); ++b) {
      if (bundles[b] == bundle_) return b;
    }
    if (bundles.size() >= kScanned) {
      std::uint64_t hash = 0;
      for (const auto& [value, cost] : bundle_) hash = (hash * 8191 + value + 1) * 524287 + cost;
      const int b = known_.try_emplace(hash, bundles.size()).first->second;
      if (b < bundles.size() && bundles[b] == bundle_) return b;
    }
    bundles.push_back(bundle_);
    return bundles.size() - 1;
  }

  std::vector<int> ends_;
  std::vector<Transition> arcs_;
  BundledLayer::Bundle bundle_;
  std::unordered_map<std::uint64_t, int> known_;
};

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

  // A variable that no chain reads gets a circuit for its unary costs.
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

bool is_linear(const SumPenalty& penalty) {
  return penalty.shape == SumPenalty::Shape::kLinear ||
         (penalty.is_hard() && penalty.shape != SumPenalty::Shape::kExcluded);
}

// The most arcs that the partial sums may take. One multiplier bounds a count with a linear penalty
// just as well, and other sums well enough once they are long.
std::int64_t worth_unrolling(const Linear& sum) {
  if (!is_linear(sum.penalty())) return 200 * sum.slots();
  return sum.arity() <= 12 && std::ranges::max(sum.terms()) > sum.stride() ? 20 * sum.slots() : 0;
}

}  // namespace

std::optional<Relaxed> relax(const Problem& problem,
                             std::span<const std::shared_ptr<const Factor>> factors,
                             Progress& progress) {
  Builder builder(problem, progress);
  std::int64_t room = kMaxArcs;
  bool is_exact = true;
  for (const auto& factor : factors) {
    const auto* sum = dynamic_cast<const Linear*>(factor.get());
    const auto chain = factor->as_chain(sum ? std::min(room, worth_unrolling(*sum)) : room);
    if (chain) {
      room -= chain->arcs();
      builder.add_chain(*chain);
    } else if (sum) {
      builder.add_sum(*sum);
      is_exact &= is_linear(sum->penalty());
    } else {
      return std::nullopt;
    }
  }
  return Relaxed{builder.finish(), is_exact};
}

}  // namespace berge
