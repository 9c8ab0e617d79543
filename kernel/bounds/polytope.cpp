#include "bounds/polytope.hpp"

#include <stdexcept>

#include "factors/chain.hpp"

namespace berge {
namespace {

// Keeps the entries countable by an int.
constexpr std::int64_t kMaxColumns = 50'000'000;

}  // namespace

Polytope::Polytope(const Network& network, Progress& progress, std::int64_t max_arcs)
    : network_(network), problem_(network.problem()), progress_(progress), first_row_{0} {
  for (const auto& factor : problem_.factors()) {
    first_row_.push_back(first_row_.back() + factor->slots());
  }
  rows_ = slots() + problem_.variables();
  for (int x = 0; x < problem_.variables(); ++x) add_variable(x);
  for (int f = 0; f < problem_.factors().size(); ++f) {
    const std::int64_t room = kMaxColumns - std::ssize(columns_.costs);
    if (const auto chain = problem_.factor(f).as_chain(std::min(max_arcs, room))) {
      add_chain(f, *chain);
    } else {
      implicit_.push_back(f);
    }
  }
}

void Polytope::add_variable(int x) {
  for (int a = 0; a < problem_.size(x); ++a) {
    if (!network_.contains(x, a)) continue;
    for (const auto [f, position] : problem_.occurrences(x)) {
      columns_.put(first_row_[f] + problem_.factor(f).first_slot(position) + a, -1);
    }
    columns_.put(slots() + x, 1);
    columns_.close(problem_.unary(x)[a]);
  }
}

void Polytope::add_chain(int f, const Chain& chain) {
  for (int i = 0, sources = 0; i < chain.arity(); ++i) {
    const Layer& layer = chain.layer(i);
    const bool last = i == chain.arity() - 1;
    for (int a = 0; a < layer.size(); ++a) {
      if (!network_.contains(chain.scope()[i], a)) continue;
      for (const Arc& arc : layer.arcs(a)) {
        if (is_forbidden(arc.cost)) continue;
        columns_.put(first_row_[f] + chain.first_slot(i) + a, 1);
        if (i > 0) columns_.put(sources + arc.source, -1);
        if (!last) columns_.put(rows_ + arc.target, 1);
        columns_.close(arc.cost);
      }
    }
    sources = rows_;
    if (!last) rows_ += layer.targets();
    progress_.spend(20 * layer.arcs().size());
  }
}

Columns Polytope::price(std::span<const Cost> shifts) {
  if (shifts.size() != slots()) throw std::invalid_argument("one shift is needed a slot");
  Columns found;
  std::vector<int> assignment(problem_.variables(), 0);
  for (int f : implicit_) {
    const Factor& factor = problem_.factor(f);
    if (!find_cheapest(f, &shifts[first_row_[f]], assignment)) continue;
    std::vector<int> rows;
    for (int i = 0; i < factor.arity(); ++i) {
      rows.push_back(first_row_[f] + factor.first_slot(i) + assignment[factor.scope()[i]]);
    }
    const Cost cost = factor.cost(assignment);
    if (is_forbidden(cost) || !priced_.insert(rows).second) continue;
    for (int row : rows) found.put(row, 1);
    found.close(cost);
  }
  return found;
}

// Fixes one position after another at its best value. False unless the total is negative.
bool Polytope::find_cheapest(int f, const Cost* shifts, std::vector<int>& assignment) {
  const Factor& factor = problem_.factor(f);
  const Cost limit = network_.shift_limit(f);
  const auto marginals = factor.watched_marginals(progress_);
  std::vector<Cost> costs(problem_.largest_size());
  const auto load = [&](int i, auto allows) {
    for (int a = 0; a < factor.size(i); ++a) {
      const Cost shift = std::clamp(shifts[factor.first_slot(i) + a], -limit, limit);
      costs[a] = allows(a) ? -shift : kForbidden;
    }
    marginals->set(i, costs.data());
  };
  for (int i = 0; i < factor.arity(); ++i) {
    load(i, [&](int a) { return network_.contains(factor.scope()[i], a); });
  }
  for (int i = 0; i < factor.arity(); ++i) {
    progress_.spend(marginals->least(i, Marginals::kNoFloor, costs.data()));
    const int best = std::min_element(&costs[0], &costs[0] + factor.size(i)) - &costs[0];
    if (costs[best] >= 0) return false;
    assignment[factor.scope()[i]] = best;
    load(i, [&](int a) { return a == best; });
  }
  return true;
}

}  // namespace berge
