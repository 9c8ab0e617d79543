#include "sequences/blocks.hpp"

#include <numeric>
#include <unordered_map>

#include "core/engine.hpp"
#include "factors/bundles.hpp"

namespace berge::sequences {
namespace {

// A search carries the state of each guest along, and loses its way if there are many.
constexpr int kMostGuests = 8;
constexpr std::int64_t kGuestArcsPerSlot = 200;
// Each label of a beam tries every value.
constexpr int kLargestDomain = 4096;

const Linear* linear_sum(const Factor& factor) {
  const auto* sum = dynamic_cast<const Linear*>(&factor);
  return sum && sum->penalty().is_linear() ? sum : nullptr;
}

bool is_empty(const Chain& chain) {
  return std::ranges::any_of(chain.layers(),
                             [](const auto& layer) { return layer->arcs().empty(); });
}

}  // namespace

class Finder {
 public:
  Finder(Blocks& out, Progress& progress)
      : out_(out), problem_(out.problem_), progress_(progress), places_(problem_.variables()) {}

  bool run(std::span<const std::shared_ptr<const Factor>> factors) {
    std::vector<const Factor*> others;
    for (const auto& factor : factors) {
      const Linear* sum = linear_sum(*factor);
      sum ? add_total(*sum) : others.push_back(factor.get());
    }
    if (out_.totals.empty()) return false;
    std::ranges::stable_sort(others, std::greater{}, &Factor::arity);
    std::vector<std::vector<const Factor*>> groups;
    if (!group(others, groups) || groups.empty()) return false;
    for (const auto& members : groups) {
      if (!add_block(members)) return false;
    }
    for (int x = 0; x < problem_.variables(); ++x) {
      if (places_[x].block < 0) add_lone(x);
    }
    index_terms();
    return true;
  }

 private:
  struct Place {
    int block = -1;
    int position = -1;
  };

  void add_total(const Linear& sum) {
    const SumPenalty& penalty = sum.penalty();
    out_.totals.push_back(
        {&sum, penalty.low, penalty.high, out_.scaled(penalty.under), out_.scaled(penalty.over)});
  }

  // Each factor starts a sequence, or else reads part of a longer one in the same order.
  bool group(std::span<const Factor* const> factors,
             std::vector<std::vector<const Factor*>>& groups) {
    for (const Factor* factor : factors) {
      const auto& scope = factor->scope();
      const int block = places_[scope[0]].block;
      for (int i = 1; i < scope.size(); ++i) {
        const Place place = places_[scope[i]];
        if (place.block != block) return false;
        if (block >= 0 && place.position < places_[scope[i - 1]].position) return false;
      }
      if (block >= 0) {
        if (groups[block].size() > kMostGuests) return false;
        groups[block].push_back(factor);
        continue;
      }
      if (!dynamic_cast<const Chain*>(factor)) return false;
      for (int i = 0; i < scope.size(); ++i) places_[scope[i]] = {int(groups.size()), i};
      groups.push_back({factor});
    }
    return true;
  }

  bool add_block(std::span<const Factor* const> factors) {
    auto host = factors[0]->as_chain(kForever);
    const auto is_large = [](const auto& layer) { return layer->size() > kLargestDomain; };
    if (is_empty(*host) || std::ranges::any_of(host->layers(), is_large)) return false;
    Block& block = add_host(std::move(host));
    for (const Factor* factor : factors.subspan(1)) {
      const bool is_chain = dynamic_cast<const Chain*>(factor);
      const auto chain =
          factor->as_chain(is_chain ? kForever : kGuestArcsPerSlot * factor->slots());
      if (!chain || is_empty(*chain) || chain->is_too_sparse()) return false;
      auto& guest = block.guests.emplace_back(block.length(), nullptr);
      for (int i = 0; i < chain->arity(); ++i) {
        guest[places_[chain->scope()[i]].position] = lookup(chain->layers()[i]);
      }
    }
    return true;
  }

  Block& add_host(std::shared_ptr<const Chain> chain) {
    Block& block = out_.blocks.emplace_back();
    for (const auto& layer : chain->layers()) block.steps.push_back(step(layer));
    block.host = std::move(chain), block.per_unit = out_.per_unit_;
    return block;
  }

  // A variable outside every sequence is one by itself.
  void add_lone(int x) {
    auto& layer = free_layers_[problem_.size(x)];
    if (!layer) {
      std::vector<Transition> arcs;
      for (int a = 0; a < problem_.size(x); ++a) arcs.push_back({0, a, 0, 0});
      layer = std::make_shared<Layer>(1, problem_.size(x), 1, arcs);
    }
    places_[x] = {int(out_.blocks.size()), 0};
    add_host(std::make_shared<Chain>(std::vector{x}, Chain::Layers{layer}));
  }

  const Step* step(const std::shared_ptr<const Layer>& layer) {
    const Step*& known = known_steps_[layer];
    if (known) return known;
    bundler_.run(*layer, bundled_);
    Step& step = out_.steps_.emplace_back();
    for (const auto& bundle : bundled_.bundles) {
      for (const auto& [value, cost] : bundle) step.members.push_back({value, out_.scaled(cost)});
      step.first_member.push_back(step.members.size());
    }
    auto& ends = step.first_edge;
    ends.assign(layer->sources() + 1, 0);
    for (const auto& edge : bundled_.edges) ++ends[edge.source];
    std::partial_sum(ends.begin(), ends.end(), ends.begin());
    step.edges.resize(bundled_.edges.size());
    for (int target = 0; target < layer->targets(); ++target) {
      for (int e = bundled_.first_edge[target]; e < bundled_.first_edge[target + 1]; ++e) {
        const auto [source, bundle, cost] = bundled_.edges[e];
        step.edges[--ends[source]] = {target, bundle, out_.scaled(cost)};
      }
    }
    progress_.spend(200 + 20 * layer->arcs().size());
    return known = &step;
  }

  const Lookup* lookup(const std::shared_ptr<const Layer>& layer) {
    const Lookup*& known = known_lookups_[layer];
    if (known) return known;
    Lookup& table = out_.lookups_.emplace_back();
    table.size = layer->size();
    table.moves.resize(std::size_t(layer->sources()) * table.size);
    for (int a = 0; a < table.size; ++a) {
      for (const Arc& arc : layer->arcs(a)) {
        auto& move = table.moves[arc.source * table.size + a];
        if (out_.scaled(arc.cost) < move.cost) move = {arc.target, out_.scaled(arc.cost)};
      }
    }
    progress_.spend(100 + 3 * table.moves.size());
    return known = &table;
  }

  template <class Visit>
  void for_each_term(const Linear& sum, Visit visit) const {
    for (int i = 0; i < sum.arity(); ++i) {
      for (int value = problem_.first_value(sum.scope()[i]); Sum amount : sum.terms(i)) {
        if (amount != 0) visit(sum.scope()[i], value, amount);
        ++value;
      }
    }
    progress_.spend(50 + 2 * sum.slots());
  }

  void index_terms() {
    auto& ends = out_.first_term_;
    ends.assign(problem_.values() + 1, 0);
    for (Total& total : out_.totals) {
      double amounts = 0, count = 0;
      for_each_term(*total.factor,
                    [&](int, int value, Sum amount) { ++ends[value], amounts += amount, ++count; });
      total.typical = count > 0 ? amounts / count : 1;
    }
    std::partial_sum(ends.begin(), ends.end(), ends.begin());
    out_.terms_.resize(ends.back());
    std::vector<int> variables(out_.blocks.size(), 0);
    for (int t = 0; t < out_.totals.size(); ++t) {
      const Linear& sum = *out_.totals[t].factor;
      for (int x : sum.scope()) {
        if (++variables[places_[x].block] == 2)
          out_.blocks[places_[x].block].resources.push_back(t);
      }
      out_.totals[t].is_tie = variables[places_[sum.scope()[0]].block] < sum.arity();
      for_each_term(sum, [&](int x, int value, Sum amount) {
        const int block = places_[x].block, last = out_.blocks[block].resources.size() - 1;
        out_.terms_[--ends[value]] = {t, variables[block] > 1 ? last : -1, amount};
      });
      for (int x : sum.scope()) variables[places_[x].block] = 0;
    }
  }

  Blocks& out_;
  const Problem& problem_;
  Progress& progress_;
  std::vector<Place> places_;
  std::unordered_map<std::shared_ptr<const Layer>, const Step*> known_steps_;
  std::unordered_map<std::shared_ptr<const Layer>, const Lookup*> known_lookups_;
  std::unordered_map<int, std::shared_ptr<const Layer>> free_layers_;
  Bundler bundler_;
  BundledLayer bundled_;
};

std::shared_ptr<const Blocks> Blocks::find(const Problem& problem,
                                           std::span<const std::shared_ptr<const Factor>> factors,
                                           Progress& progress) {
  std::shared_ptr<Blocks> blocks(new Blocks(problem));
  return Finder(*blocks, progress).run(factors) ? blocks : nullptr;
}

}  // namespace berge::sequences
