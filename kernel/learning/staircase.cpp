#include "learning/staircase.hpp"

#include <numeric>

namespace berge::learning {
namespace {

// A number for each state of each boundary.
using Ranks = std::vector<std::vector<int>>;

enum class Ranking { kAsNumbered, kByFirstWord, kByLastWord };

// Ranking by the first or last word that reaches a state does not depend on how they are numbered.
Ranks rank_states(const Chain& chain, Ranking ranking) {
  Ranks ranks{{0}};
  std::vector<std::int64_t> keys;
  std::vector<int> sorted;
  for (const auto& layer : chain.layers()) {
    sorted.resize(layer->targets());
    std::iota(sorted.begin(), sorted.end(), 0);
    if (ranking != Ranking::kAsNumbered) {
      keys.assign(layer->targets(), kForbidden);
      for (int a = 0; a < layer->size(); ++a) {
        const int letter = ranking == Ranking::kByFirstWord ? a : layer->size() - 1 - a;
        for (const Arc& arc : layer->arcs(a)) {
          const std::int64_t word = std::int64_t{ranks.back()[arc.source]} * layer->size() + letter;
          keys[arc.target] = std::min(keys[arc.target], word);
        }
      }
      std::ranges::sort(sorted, {}, [&](int q) { return std::pair(keys[q], q); });
    }
    auto& rank = ranks.emplace_back(layer->targets());
    for (int i = 0; i < sorted.size(); ++i) rank[sorted[i]] = i;
  }
  return ranks;
}

// The staircases around some arcs. An arc whose target is at least r has a source of at least
// low[r]; one whose target is below r has a source below high[r].
struct Outline {
  void trace(std::span<const Arc> arcs, const Ranks& ranks, int position) {
    const auto &from = ranks[position], &to = ranks[position + 1];
    const int targets = to.size();
    low.assign(targets + 1, from.size());
    high.assign(targets + 1, 0);
    for (const Arc& arc : arcs) {
      const int q = from[arc.source], r = to[arc.target];
      low[r] = std::min(low[r], q);
      high[r + 1] = std::max(high[r + 1], q + 1);
    }
    for (int r = targets - 1; r >= 0; --r) low[r] = std::min(low[r], low[r + 1]);
    for (int r = 1; r <= targets; ++r) high[r] = std::max(high[r], high[r - 1]);
  }

  // The number of pairs of states between the staircases.
  std::int64_t area() const {
    std::int64_t area = 0;
    for (int r = 0; r + 1 < low.size(); ++r) area += std::max(0, high[r + 1] - low[r]);
    return area;
  }

  // No arc crosses the threshold r, so it is the threshold low[r] of the boundary before.
  bool carries(int r) const { return high[r] <= low[r]; }

  std::vector<int> low;
  std::vector<int> high;
};

bool fills_its_outlines(const Chain& chain, const Ranks& ranks) {
  Outline outline;
  std::vector<std::pair<int, int>> distinct;
  for (int i = 0; i < chain.arity(); ++i) {
    if (chain.layer(i).arcs().empty()) return false;
    for (int a = 0; a < chain.size(i); ++a) {
      const auto arcs = chain.layer(i).arcs(a);
      outline.trace(arcs, ranks, i);
      if (outline.area() > arcs.size()) return false;
      distinct.clear();
      for (const Arc& arc : arcs) distinct.emplace_back(arc.source, arc.target);
      std::ranges::sort(distinct);
      if (outline.area() != std::ranges::unique(distinct).begin() - distinct.begin()) return false;
    }
  }
  return true;
}

// The ranks along a path that reads the witness, or zeros.
std::vector<int> witness_path(const Chain& chain, const Ranks& ranks, const int* witness) {
  std::vector<int> path(chain.arity() + 1, 0);
  if (!witness) return path;
  std::vector<std::vector<int>> parents{{0}};
  for (int i = 0; i < chain.arity(); ++i) {
    parents.emplace_back(chain.layer(i).targets(), -1);
    for (const Arc& arc : chain.layer(i).arcs(witness[chain.scope()[i]])) {
      if (parents[i][arc.source] >= 0) parents[i + 1][arc.target] = arc.source;
    }
  }
  Progress::audit(parents.back()[0] >= 0, "the removal of a state");
  for (int i = chain.arity(), q = 0; i > 0; q = parents[i--][q]) path[i] = ranks[i][q];
  return path;
}

// States the corners of `outline` unless `escape` holds, except those that `known` has too.
void add_corners(Sat& sat, const Outline& outline, const Outline* known, Literal escape,
                 std::span<const Literal> from, std::span<const Literal> to) {
  const auto &low = outline.low, &high = outline.high;
  const int targets = to.size() - 1;
  for (int r = 0; r < targets; ++r) {
    if (low[r] == (r ? low[r - 1] : 0) || (known && known->low[r] == low[r])) continue;
    if (to[r] != from[low[r]]) sat.add_clause({escape, negated(to[r]), from[low[r]]});
  }
  for (int r = 1; r <= targets; ++r) {
    if ((r < targets && high[r] == high[r + 1]) || (known && known->high[r] == high[r])) continue;
    if (to[r] != from[high[r]]) sat.add_clause({escape, to[r], negated(from[high[r]])});
  }
}

// Adds the clauses of one layer after another.
class Encoder {
 public:
  Encoder(const Chain& chain, const Ranks& ranks, Domains& domains)
      : chain_(chain),
        ranks_(ranks),
        domains_(domains),
        sat_(domains.sat()),
        path_(witness_path(chain, ranks, domains.witness())) {}

  StateLiterals encode() {
    for (int i = 0; i < chain_.arity(); ++i) {
      add_thresholds(i);
      add_states(i);
      from_.swap(to_);
    }
    return std::move(states_);
  }

 private:
  Literal value(int i, int a) const { return domains_.literal(chain_.scope()[i], a); }

  void add_thresholds(int i) {
    const Layer& layer = chain_.layer(i);
    all_.trace(layer.arcs(), ranks_, i);
    to_.assign(1, kTrue);
    for (int r = 1; r < layer.targets(); ++r) {
      to_.push_back(all_.carries(r) ? from_[all_.low[r]] : sat_.new_literal(path_[i + 1] >= r));
      // The corners often imply this step of the ladder already.
      if (all_.low[r] < all_.high[r - 1]) sat_.add_clause({negated(to_[r]), to_[r - 1]});
    }
    to_.push_back(kFalse);
    add_corners(sat_, all_, nullptr, kFalse, from_, to_);
    for (int a = 0; a < layer.size(); ++a) {
      one_.trace(layer.arcs(a), ranks_, i);
      add_corners(sat_, one_, &all_, negated(value(i, a)), from_, to_);
    }
  }

  // "The state has rank r", between two thresholds.
  Literal new_state(int r) {
    if (to_[r] == kTrue) return negated(to_[r + 1]);
    if (to_[r + 1] == kFalse) return to_[r];
    const Literal state = sat_.new_literal(sat_.in_witness(to_[r]) && !sat_.in_witness(to_[r + 1]));
    sat_.add_clause({negated(state), to_[r]});
    sat_.add_clause({negated(state), negated(to_[r + 1])});
    sat_.add_clause({state, negated(to_[r]), to_[r + 1]});
    return state;
  }

  // Thresholds see only the least and the greatest live state. These redundant clauses, which ask
  // each state and value for a support, see the holes between.
  void add_states(int i) {
    const Layer& layer = chain_.layer(i);
    std::vector<Literal>& targets = states_.emplace_back();
    const std::vector<Literal>& sources = states_[i];
    for (int q = 0; q < layer.targets(); ++q) {
      const int r = ranks_[i + 1][q], low = all_.low[r];
      const bool carried = all_.carries(r) && all_.carries(r + 1) && all_.high[r + 1] == low + 1;
      const auto source = carried ? std::ranges::find(ranks_[i], low) : ranks_[i].end();
      targets.push_back(carried ? sources[source - ranks_[i].begin()] : new_state(r));
    }
    const auto require = [&](std::span<const Literal> subjects, auto subject, auto support) {
      if (clauses_.size() < subjects.size()) clauses_.resize(subjects.size());
      for (int k = 0; k < subjects.size(); ++k) clauses_[k].assign(1, negated(subjects[k]));
      for (int a = 0; a < layer.size(); ++a) {
        for (const Arc& arc : layer.arcs(a)) clauses_[subject(arc, a)].push_back(support(arc, a));
      }
      for (int k = 0; k < subjects.size(); ++k) sat_.add_clause(clauses_[k]);
    };
    const auto source = [](const Arc& arc, int) { return arc.source; };
    const auto target = [](const Arc& arc, int) { return arc.target; };
    const auto label = [](const Arc&, int a) { return a; };
    const auto at_target = [&](const Arc& arc, int) { return targets[arc.target]; };
    require(sources, source, at_target);
    require(targets, target, [&](const Arc& arc, int) { return sources[arc.source]; });
    require(targets, target, [&](const Arc&, int a) { return value(i, a); });
    require(domains_.literals(chain_.scope()[i]), label, at_target);
  }

  const Chain& chain_;
  const Ranks& ranks_;
  Domains& domains_;
  Sat& sat_;
  const std::vector<int> path_;
  StateLiterals states_{{kTrue}};
  // "The state has a rank of at least q", before and after the current layer.
  std::vector<Literal> from_{kTrue, kFalse};
  std::vector<Literal> to_;
  Outline all_;
  Outline one_;
  std::vector<std::vector<Literal>> clauses_;
};

}  // namespace

StateLiterals encode_staircase(const Chain& chain, Domains& domains) {
  for (Ranking ranking : {Ranking::kAsNumbered, Ranking::kByFirstWord, Ranking::kByLastWord}) {
    const Ranks ranks = rank_states(chain, ranking);
    domains.sat().spend(30 * chain.arcs());
    if (fills_its_outlines(chain, ranks)) return Encoder(chain, ranks, domains).encode();
  }
  return {};
}

}  // namespace berge::learning
