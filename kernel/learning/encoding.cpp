#include "learning/encoding.hpp"

#include <numeric>

#include "learning/inequality.hpp"
#include "learning/staircase.hpp"
#include "learning/tables.hpp"

namespace berge::learning {
namespace {

// Past these sizes factors are filtered, which takes no memory for clauses.
constexpr std::int64_t kMostLiterals = 20'000'000;
constexpr std::int64_t kMostArcs = 50'000;
// A chain whose arcs cost few multiples of one step starts with this many rungs.
constexpr int kFirstRungs = 8;

// The step between the costs of a chain, or 0 if they are too many to list.
Cost step_of(const Chain& chain) {
  Cost step = 0, dearest = 0;
  for (int i = 0; i < chain.arity(); ++i) {
    if (i > 0 && chain.layers()[i] == chain.layers()[i - 1]) continue;
    for (const Arc& arc : chain.layer(i).arcs()) {
      if (arc.cost == 0 || arc.cost == step) continue;
      step = std::gcd(step, arc.cost), dearest = std::max(dearest, arc.cost);
      if (dearest / kFirstRungs > step) return 0;
    }
  }
  return step;
}

}  // namespace

Encoding::Encoding(const Problem& problem, Sat& sat, const Progress& progress, Lookahead* lookahead)
    : problem_(problem),
      sat_(sat),
      progress_(progress),
      lookahead_(lookahead),
      domains_(problem, sat, progress) {
  for (int x = 0; x < problem.variables(); ++x) add_variable(x);
}

void Encoding::add_variable(int x) {
  if (const int word = lookahead_ ? lookahead_->reach().variable_word(x) : -1; word >= 0) {
    std::vector<Literal> live;
    for (int a = 0; a < problem_.size(x); ++a) {
      if (lookahead_->reach()[word] >> a & 1) {
        live.push_back(domains_.literal(x, a));
      } else {
        sat_.add_clause({negated(domains_.literal(x, a))});
      }
    }
    lookahead_->link(word, live);
  }
  std::vector<Cost> heights(problem_.unary(x).begin(), problem_.unary(x).end());
  const Cost base = std::ranges::min(heights);
  for (Cost& height : heights) height = is_forbidden(height) ? kForbidden : height - base;
  Term term{.variable = x, .base = base, .complete = domains_.ladder(x, heights)};
  if (base > 0 || !term.complete.empty()) terms_.push_back(std::move(term));
}

bool Encoding::build(std::int64_t until) {
  while (next_factor_ < problem_.factors().size()) {
    if (progress_.work() >= until) return false;
    add_factor(next_factor_++);
  }
  return true;
}

void Encoding::add_factor(int index) {
  const Factor& factor = problem_.factor(index);
  if (const auto* linear = dynamic_cast<const Linear*>(&factor)) {
    if (add_hard_linear(*linear)) return;
  }
  if (sat_.literals_added() < kMostLiterals) {
    const Chain* chain = hard_chain(factor);
    if (chain && add_hard_chain(index, *chain)) return;
    if (auto term = encode_table(factor, domains_)) {
      if (term->base != 0 || !term->complete.empty()) terms_.push_back(std::move(*term));
      return;
    }
  }
  add_filter(factor);
}

bool Encoding::add_hard_chain(int index, const Chain& chain) {
  if (chain.arcs() > kMostArcs || chain.is_too_sparse()) return false;
  int word = lookahead_ ? lookahead_->reach().first_word(index) : -1;
  if (word < 0) return !encode_staircase(chain, domains_).empty();
  // The lookahead removes values and states together, so a decided chain has nothing left to say.
  if (lookahead_->reach().is_decided(index)) return true;
  const StateLiterals states = encode_staircase(lookahead_->reach().trimmed(index), domains_);
  for (const auto& boundary : states) lookahead_->link(word++, boundary);
  return !states.empty();
}

bool Encoding::add_hard_linear(const Linear& linear) {
  const SumPenalty& penalty = linear.penalty();
  if (!penalty.is_hard() || penalty.shape == SumPenalty::Shape::kExcluded) return false;
  if (linear.span() >= kMaxTop) return false;
  // The lower side bounds how far the terms fall short of their greatest values.
  const auto add_side = [&](bool upper, Sum bound) {
    if (bound >= linear.span()) return;
    std::vector<Ladder> ladders;
    for (int i = 0; i < linear.arity(); ++i) {
      std::vector<Cost> heights(linear.terms(i).begin(), linear.terms(i).end());
      const Sum greatest = linear.reach(i + 1) - linear.reach(i);
      for (Cost& height : heights) height = upper ? height : greatest - height;
      ladders.push_back(domains_.ladder(linear.scope()[i], heights));
    }
    Inequality& side = sat_.add_propagator<Inequality>(sat_, kTrue);
    side.set_ladders(std::move(ladders));
    side.set_bound(std::max<Sum>(bound, -1));
  };
  const SumRange allowed = penalty.within(0);
  add_side(true, allowed.high);
  add_side(false, linear.span() - allowed.low);
  return true;
}

void Encoding::add_filter(const Factor& factor) {
  Filter& filter = sat_.add_propagator<Filter>(factor, domains_);
  if (hard_chain(factor)) return;
  const auto* chain = dynamic_cast<const Chain*>(&factor);
  const Cost step = chain ? step_of(*chain) : 0;
  for (int k = 1; step && k <= kFirstRungs && filter.base() + k * step < problem_.top(); ++k) {
    filter.add_rung(k * step);
  }
  terms_.push_back({.factor = &factor, .base = filter.base(), .filter = &filter});
}

}  // namespace berge::learning
