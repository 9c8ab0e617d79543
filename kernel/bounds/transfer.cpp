#include "bounds/transfer.hpp"

namespace berge {

Transfer::Transfer(Consistency& consistency, Closure& closure)
    : consistency_(consistency),
      closure_(closure),
      network_(consistency.network()),
      problem_(network_.problem()),
      progress_(consistency.progress()),
      debt_(problem_.values(), 0),
      first_move_{0},
      weights_(problem_.largest_size()),
      least_(problem_.largest_size()) {
  for (const auto& factor : problem_.factors()) {
    first_move_.push_back(first_move_.back() + factor->slots());
  }
  moves_.assign(first_move_.back(), 0);
}

bool Transfer::attempt(int x, Cost gain) {
  clear();
  if (!plan(x, gain)) return false;
  apply(x);
  return true;
}

// Latest events first: by its turn, a value has all its debts.
bool Transfer::plan(int x, Cost gain) {
  for (int a = 0; a < problem_.size(x); ++a) {
    if (network_.contains(x, a) && !charge(x, a, gain)) return false;
  }
  while (!unsettled_.empty()) {
    if (!settle(unsettled_.extract(std::prev(unsettled_.end())).value())) return false;
  }
  return true;
}

bool Transfer::charge(int x, int a, Cost amount) {
  debtors_.insert(x);
  Cost& debt = debt_[problem_.first_value(x) + a];
  if ((debt += amount) <= network_.unary(x)[a]) return true;
  const int death = closure_.deaths(x)[a];
  if (death == Closure::kCostly || debt > kMaxTop) return false;
  unsettled_.insert(death);
  return true;
}

// Has the event's factor pay for its victims. The lenders start out forbidden, as if they lent
// without limit, and come back one position at a time, each lending no more than it must.
bool Transfer::settle(int event) {
  const int f = closure_.killer(event);
  const Factor& factor = problem_.factor(f);
  factors_.insert(f);
  progress_.spend(100 + 10 * factor.slots());
  for (int i = 0; i < factor.arity(); ++i) {
    const int x = factor.scope()[i];
    const Cost* debt = &debt_[problem_.first_value(x)];
    for (int a = 0; a < factor.size(i); ++a) {
      if (closure_.deaths(x)[a] != event) continue;
      moves(f, i)[a] += std::max<Cost>(0, debt[a] - network_.unary(x)[a]);
    }
    if (!load(event, i, false)) return false;
  }
  bool checked = false;
  for (int i = 0; i < factor.arity(); ++i) {
    const int x = factor.scope()[i];
    bool lends = false;
    for (int a = 0; a < factor.size(i) && !lends; ++a) {
      lends = network_.contains(x, a) && closure_.precedes(closure_.deaths(x)[a], event);
    }
    if (!lends && (checked || i + 1 < factor.arity())) continue;
    if (!borrow(event, i)) return false;
    checked = true;
  }
  return true;
}

bool Transfer::borrow(int event, int position) {
  const int f = closure_.killer(event), x = problem_.factor(f).scope()[position];
  load(event, position, true);
  progress_.spend(closure_.workspace(f).least(position, Marginals::kNoFloor, least_.data()));
  for (int a = 0; a < problem_.size(x); ++a) {
    if (least_[a] >= 0) continue;
    if (!closure_.precedes(closure_.deaths(x)[a], event) || !charge(x, a, -least_[a])) return false;
    moves(f, position)[a] += least_[a];
  }
  return load(event, position, true);
}

// False if a shift would pass its limit.
bool Transfer::load(int event, int position, bool with_lenders) {
  const int f = closure_.killer(event), x = problem_.factor(f).scope()[position];
  const int* death = closure_.deaths(x);
  const Cost *unary = network_.unary(x), *shift = network_.shifts(f, position);
  const Cost* move = moves(f, position);
  for (int a = 0, size = problem_.size(x); a < size; ++a) {
    if (std::abs(shift[a] + move[a]) > network_.shift_limit(f)) return false;
    const bool out =
        is_forbidden(unary[a]) || (!with_lenders && closure_.precedes(death[a], event));
    weights_[a] = out ? kForbidden : -shift[a] - move[a];
  }
  closure_.workspace(f).set(position, weights_.data());
  return true;
}

void Transfer::apply(int x) {
  // Extensions first, so that no unary cost touches top on its way.
  for (const bool extending : {true, false}) {
    for (int f : factors_) {
      const Factor& factor = problem_.factor(f);
      for (int i = 0; i < factor.arity(); ++i) {
        for (int a = 0; a < factor.size(i); ++a) {
          const Cost move = moves(f, i)[a];
          if (extending ? move < 0 : move > 0) network_.project(f, i, a, move);
        }
      }
    }
  }
  network_.project_unary(x);
  for (int f : factors_) consistency_.wake(f), closure_.shifts_changed(f);
  for (int y : debtors_) closure_.unary_fell(y);
}

void Transfer::clear() {
  for (int f : factors_) std::fill_n(moves(f, 0), problem_.factor(f).slots(), 0);
  for (int x : debtors_) std::fill_n(&debt_[problem_.first_value(x)], problem_.size(x), 0);
  unsettled_.clear(), debtors_.clear(), factors_.clear();
}

}  // namespace berge
