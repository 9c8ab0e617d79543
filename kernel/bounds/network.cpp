#include "bounds/network.hpp"

#include <numeric>
#include <utility>

namespace berge {

Network::Network(const Problem& problem)
    : problem_(problem),
      constant_(problem.constant()),
      most_(problem.variables(), kForbidden),
      first_shift_{0},
      variables_(problem.variables()),
      unfixed_(problem.variables()),
      events_(problem.variables(), kNothing) {
  for (const auto& factor : problem.factors()) {
    first_shift_.push_back(first_shift_.back() + factor->slots());
    shift_limit_.push_back(kShiftBudget / factor->arity());
    unfixed_in_.push_back(factor->arity());
  }
  shift_.assign(first_shift_.back(), 0);
  std::iota(variables_.begin(), variables_.end(), 0);
  place_ = variables_;
  for (int x = 0; x < problem.variables(); ++x) {
    const auto unary = problem.unary(x);
    unary_.insert(unary_.end(), unary.begin(), unary.end());
    size_.push_back(unary.size() - std::ranges::count_if(unary, is_forbidden));
    if (size_[x] <= 1) fix(x);
    note(x, kShrank);
  }
}

int Network::cheapest(int x) const {
  return std::min_element(unary(x), unary(x) + problem_.size(x)) - unary(x);
}

void Network::project(int f, int position, int a, Cost amount) {
  const int x = problem_.factor(f).scope()[position];
  Cost& unary = unary_[problem_.first_value(x) + a];
  if (is_forbidden(unary)) return;
  if (unary + amount >= problem_.top()) return remove(x, a);
  Cost& shift = shift_[slot(f, position) + a];
  trail_.write(shift, shift + amount);
  trail_.write(unary, unary + amount);
  if (unary > most_[x]) trail_.write(most_[x], unary);
  if (amount > 0) note(x, kRose);
}

void Network::project_unary(int x) {
  const Cost least = unary(x)[cheapest(x)];
  if (least != 0) extend_constant(x, -least);
}

void Network::extend_constant(int x, Cost amount) {
  trail_.write(constant_, is_forbidden(constant_) ? kForbidden : add(constant_, -amount));
  if (size_[x] == 0) return;
  Cost* unary = &unary_[problem_.first_value(x)];
  for (int a = 0; a < problem_.size(x); ++a) {
    if (!is_forbidden(unary[a])) trail_.write(unary[a], unary[a] + amount);
  }
  trail_.write(most_[x], most_[x] + amount);
  if (amount > 0) note(x, kRose);
}

void Network::remove(int x, int a) {
  Cost& unary = unary_[problem_.first_value(x) + a];
  if (is_forbidden(unary)) return;
  trail_.write(unary, kForbidden);
  trail_.write(size_[x], size_[x] - 1);
  if (size_[x] == 1) fix(x);
  note(x, kShrank);
}

void Network::remove_above(int x, Cost slack) {
  Cost most = 0;
  for (int a = 0; a < problem_.size(x); ++a) {
    if (unary(x)[a] > slack) {
      remove(x, a);
    } else {
      most = std::max(most, unary(x)[a]);
    }
  }
  trail_.write(most_[x], most);
}

void Network::fix(int x) {
  trail_.write(unfixed_, unfixed_ - 1);
  const int other = variables_[unfixed_];
  std::swap(variables_[place_[x]], variables_[unfixed_]);
  std::swap(place_[x], place_[other]);
  for (const auto [f, position] : problem_.occurrences(x)) {
    trail_.write(unfixed_in_[f], unfixed_in_[f] - 1);
  }
}

Network::Change Network::take_change() {
  const int x = changed_.back();
  changed_.pop_back();
  return {x, std::exchange(events_[x], kNothing) == kShrank};
}

void Network::undo(Trail::Mark mark) {
  trail_.undo(mark);
  while (has_changes()) take_change();
}

}  // namespace berge
