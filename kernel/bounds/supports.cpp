#include "bounds/supports.hpp"

#include <numeric>

namespace berge {
namespace {

constexpr int kLongArity = 4;

// Late variables first. A long factor is swept from one end, which keeps a chain's time linear.
std::vector<int> sweep_order(const Problem& problem, const Factor& factor) {
  const auto rank = [&](int position) { return problem.rank(factor.scope()[position]); };
  std::vector<int> sweep(factor.arity());
  std::iota(sweep.begin(), sweep.end(), 0);
  if (factor.arity() < kLongArity) {
    std::ranges::sort(sweep, std::greater{}, rank);
  } else if (rank(0) < rank(factor.arity() - 1)) {
    std::ranges::reverse(sweep);
  }
  return sweep;
}

}  // namespace

Supports::Supports(Network& network, Progress& progress)
    : network_(network),
      problem_(network.problem()),
      progress_(progress),
      workspaces_(problem_.factors().size()),
      pairs_(workspaces_.size()),
      context_(network, progress),
      loaded_at_(problem_.factors().size(), -1),
      least_(problem_.largest_size()),
      weights_(problem_.largest_size()) {
  for (int f = 0; f < workspaces_.size(); ++f) {
    const Factor& factor = problem_.factor(f);
    if (const auto* table = dynamic_cast<const DenseTable*>(&factor);
        table && factor.arity() == 2) {
      pairs_[f].emplace(context_, f, *table);
    } else {
      workspaces_[f] = {factor.watched_marginals(progress), nullptr, sweep_order(problem_, factor)};
    }
    progress.spend(100 + 4 * factor.slots());
  }
}

template <class Lends>
void Supports::load(Marginals& marginals, int f, Lends lends) {
  const Factor& factor = problem_.factor(f);
  for (int i = 0; i < factor.arity(); ++i) {
    const Cost* unary = network_.unary(factor.scope()[i]);
    const Cost* shift = network_.shifts(f, i);
    const Cost lent = lends(i) ? ~Cost{0} : 0;
    Cost* weights = weights_.data();
    for (int a = 0, size = factor.size(i); a < size; ++a) {
      weights[a] = is_forbidden(unary[a]) ? kForbidden : (unary[a] & lent) - shift[a];
    }
    marginals.set(i, weights);
  }
  progress_.spend(10 * factor.arity() + 2 * factor.slots());
}

// The target never lends: its own unary costs stay where they are.
Marginals& Supports::load_full(int f, int target, Lenders lenders) {
  const Factor& factor = problem_.factor(f);
  Marginals& marginals = *workspaces_[f].simple;
  load(marginals, f,
       [&](int i) { return i != target && (!lenders || (*lenders)[factor.scope()[i]]); });
  return marginals;
}

// Takes `least` out of the workspace's weights at one position.
bool Supports::take(Marginals& marginals, int f, int position, const Cost* least) {
  const Cost* weights = marginals.weights(position);
  const Cost top = problem_.top();
  bool moved = false;
  for (int a = 0, size = problem_.factor(f).size(position); a < size; ++a) {
    moved |= least[a] > 0 && !is_forbidden(weights[a]);
    weights_[a] = least[a] >= top ? kForbidden : weights[a] - least[a];
  }
  if (moved) marginals.set(position, weights_.data());
  return moved;
}

bool Supports::take_rest(Marginals& marginals, int f, int skipped) {
  const auto& scope = problem_.factor(f).scope();
  bool moved = false;
  for (int i : workspaces_[f].sweep) {
    // Any supported tuple supports a fixed variable too.
    if (i == skipped || (network_.size(scope[i]) == 1 && network_.unfixed(f) > 0)) continue;
    progress_.spend(marginals.least(i, 0, least_.data()));
    moved |= take(marginals, f, i, least_.data());
    if (network_.unfixed(f) == 0) break;
  }
  return moved;
}

// Makes the factor's shifts those that the workspace's weights stand for. If one would pass the
// limit, only the removals are kept: the bound is then weaker, and still valid.
bool Supports::commit(const Marginals& marginals, int f) {
  const Factor& factor = problem_.factor(f);
  const Cost limit = network_.shift_limit(f);
  const bool fits = std::all_of(marginals.weights(0), marginals.weights(0) + factor.slots(),
                                [&](Cost w) { return is_forbidden(w) || std::abs(w) <= limit; });
  for (int i = 0; i < factor.arity(); ++i) {
    const Cost* weights = marginals.weights(i);
    const Cost* shift = network_.shifts(f, i);
    for (int a = 0, size = factor.size(i); a < size; ++a) {
      if (is_forbidden(weights[a])) {
        network_.remove(factor.scope()[i], a);
      } else if (fits && weights[a] != -shift[a]) {
        network_.project(f, i, a, -weights[a] - shift[a]);
      }
    }
  }
  invalidate(f);
  progress_.spend(4 * factor.slots());
  return true;
}

bool Supports::find_simple(int f) {
  if (pairs_[f]) return pairs_[f]->find_simple();
  Marginals& marginals = *workspaces_[f].simple;
  load(marginals, f, [](int) { return false; });
  return take_rest(marginals, f, -1) && commit(marginals, f);
}

bool Supports::find_full(int f, int target, Lenders lenders) {
  if (pairs_[f]) return pairs_[f]->find_full(target, other_lends(f, target, lenders));
  Marginals& marginals = load_full(f, target, lenders);
  progress_.spend(marginals.least(target, 0, least_.data()));
  if (!take(marginals, f, target, least_.data())) return false;
  take_rest(marginals, f, target);
  return commit(marginals, f);
}

void Supports::keep_fully_supported(int f, int position, Lenders lenders,
                                    std::vector<int>& values) {
  if (pairs_[f])
    return pairs_[f]->keep_fully_supported(position, other_lends(f, position, lenders), values);
  const Factor& factor = problem_.factor(f);
  Marginals* marginals = nullptr;
  if (lenders || factor.arity() < kLongArity) {
    marginals = &load_full(f, position, lenders);
  } else {
    // One set of messages answers for all the positions.
    auto& full = workspaces_[f].full;
    if (!full) full = factor.watched_marginals(progress_);
    if (loaded_at_[f] != epoch_) load(*full, f, [](int) { return true; });
    loaded_at_[f] = epoch_;
    marginals = full.get();
  }
  progress_.spend(marginals->keep_supported(position, 0, values, least_.data()));
}

}  // namespace berge
