#include "bounds/reformulation.hpp"

#include <stdexcept>

#include "bounds/vac.hpp"

namespace berge {

void Reformulation::enforce(Level level) {
  Consistency consistency(network_, progress_, level);
  bool open = consistency.propagate();
  if (open && level == Level::kVirtual) {
    VirtualConsistency vac(consistency);
    open = vac.enforce(true);
    if (open) vac.ascend(true);
  }
  progress_.raise_lower(open ? network_.constant() : kForbidden);
}

void Reformulation::propose(std::span<const Cost> proposed) {
  const Problem& problem = network_.problem();
  std::size_t slots = 0;
  for (const auto& factor : problem.factors()) slots += factor->slots();
  if (proposed.size() != slots) throw std::invalid_argument("one shift is needed a slot");

  // Nothing moves until the new bound is known: a removal half-way would be unfounded.
  std::vector<Cost> shifts(proposed.begin(), proposed.end()), unary;
  for (int x = 0; x < problem.variables(); ++x) {
    unary.insert(unary.end(), network_.unary(x), network_.unary(x) + problem.size(x));
  }
  Cost* shift = shifts.data();
  for (int f = 0; f < problem.factors().size(); ++f) {
    if (!correct(f, shift)) return;
    const auto& scope = problem.factor(f).scope();
    for (int i = 0; i < scope.size(); ++i) {
      for (int a = 0; a < problem.size(scope[i]); ++a, ++shift) {
        if (!network_.contains(scope[i], a)) continue;
        Cost& cost = unary[problem.first_value(scope[i]) + a];
        if (std::abs(cost += *shift - network_.shifts(f, i)[a]) > kMaxTop) return;
      }
    }
  }
  std::vector<Cost> least;
  Cost bound = network_.constant(), moved = 0;
  for (int x = 0; x < problem.variables(); ++x) {
    const auto costs = std::span(unary).subspan(problem.first_value(x), problem.size(x));
    least.push_back(std::ranges::min(costs));
    bound += least.back();
    if ((moved += std::abs(least.back())) >= kMaxTop) return;
  }
  if (bound < network_.constant()) return;
  progress_.raise_lower(bound);
  // Whatever lowers a unary cost comes first, so that none touches top on its way.
  for (const bool lowering : {true, false}) {
    for (int x = 0; x < problem.variables(); ++x) {
      if (lowering == (least[x] > 0)) network_.extend_constant(x, -least[x]);
    }
    move_to(shifts, lowering);
  }
  network_.trail().forget();
}

// Changes the shifts of the first position so that each of its values has a tuple of cost zero.
// False if a shift is too large.
bool Reformulation::correct(int f, Cost* shifts) const {
  const Factor& factor = network_.problem().factor(f);
  const auto fits = [&, limit = network_.shift_limit(f)] {
    return std::all_of(shifts, shifts + factor.slots(),
                       [&](Cost shift) { return -limit <= shift && shift <= limit; });
  };
  if (!fits()) return false;
  const auto marginals = factor.watched_marginals(progress_);
  std::vector<Cost> costs;
  for (int i = 0; i < factor.arity(); ++i) {
    costs.assign(factor.size(i), kForbidden);
    for (int a = 0; a < factor.size(i); ++a) {
      if (network_.contains(factor.scope()[i], a)) costs[a] = -shifts[factor.first_slot(i) + a];
    }
    marginals->set(i, costs.data());
  }
  costs.resize(factor.size(0));
  progress_.spend(marginals->least(0, Marginals::kNoFloor, costs.data()));
  for (int a = 0; a < factor.size(0); ++a) shifts[a] += is_forbidden(costs[a]) ? 0 : costs[a];
  return fits();
}

void Reformulation::move_to(std::span<const Cost> shifts, bool extending) {
  const Problem& problem = network_.problem();
  auto shift = shifts.begin();
  for (int f = 0; f < problem.factors().size(); ++f) {
    for (int i = 0; i < problem.factor(f).arity(); ++i) {
      for (int a = 0; a < problem.factor(f).size(i); ++a) {
        const Cost move = *shift++ - network_.shifts(f, i)[a];
        if (extending ? move < 0 : move > 0) network_.project(f, i, a, move);
      }
    }
  }
}

}  // namespace berge
