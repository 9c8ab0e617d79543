#include "bounds/closure.hpp"

#include <utility>

namespace berge {

Closure::Closure(Consistency& consistency)
    : consistency_(consistency),
      network_(consistency.network()),
      problem_(network_.problem()),
      progress_(consistency.progress()),
      death_(problem_.values()),
      alive_(problem_.variables()),
      events_(problem_.factors().size()),
      dearest_support_(events_.size()),
      pending_(events_.size()),
      weights_(problem_.largest_size()),
      least_(problem_.largest_size()) {
  for (const auto& factor : problem_.factors()) {
    workspaces_.push_back(factor->watched_marginals(progress_));
    progress_.spend(100 + 4 * factor->slots());
  }
}

void Closure::restart(Cost threshold) {
  std::ranges::fill(death_, kAlive);
  alive_ = problem_.sizes();
  for (int f : killers_) events_[f].clear();
  killers_.clear(), wiped_.clear(), queue_.clear(), doubts_.clear();
  std::ranges::fill(pending_, kNone);
  std::ranges::fill(dearest_support_, kForbidden);
  lower(threshold);
}

// Whatever died under a higher threshold stays dead.
void Closure::lower(Cost threshold) {
  threshold_ = threshold;
  for (int x = 0; x < problem_.variables(); ++x) kill_costly(x);
  for (int f = 0; f < pending_.size(); ++f) {
    if (dearest_support_[f] >= threshold) enqueue(f, kAll);
  }
  progress_.spend(2 * problem_.values() + 2 * pending_.size());
}

int Closure::find_wipeout() {
  while (!doubts_.empty()) reconsider(doubts_.extract(doubts_.begin()).value());
  while (true) {
    for (; !wiped_.empty(); wiped_.pop_back()) {
      if (alive_[wiped_.back()] == 0) return wiped_.back();
    }
    if (queue_.empty()) return -1;
    const int f = queue_.front();
    queue_.pop_front();
    revise(f);
  }
}

void Closure::spare(int x) {
  revive(x, std::max_element(deaths(x), deaths(x) + problem_.size(x)) - deaths(x), kSpared);
}

void Closure::unary_fell(int x) {
  for (int a = 0; a < problem_.size(x); ++a) {
    if (deaths(x)[a] == kCostly && network_.unary(x)[a] < threshold_) revive(x, a, kAlive);
  }
}

void Closure::enqueue(int f, int except) {
  if (!consistency_.is_active(f)) return;
  if (pending_[f] == kNone) queue_.push_back(f);
  pending_[f] = pending_[f] == kNone || pending_[f] == except ? except : kAll;
}

void Closure::kill_costly(int x) {
  int* death = &death_[problem_.first_value(x)];
  const int before = alive_[x];
  for (int a = 0; a < problem_.size(x); ++a) {
    if (death[a] == kAlive && network_.unary(x)[a] >= threshold_) death[a] = kCostly, --alive_[x];
  }
  if (alive_[x] < before) note_deaths(x, -1);
}

void Closure::note_deaths(int x, int killer) {
  if (alive_[x] == 0) wiped_.push_back(x);
  for (const auto [f, position] : problem_.occurrences(x)) {
    if (f != killer) enqueue(f, position);
  }
  progress_.spend(3 * problem_.occurrences(x).size());
}

void Closure::revive(int x, int a, int state) {
  int& death = death_[problem_.first_value(x) + a];
  if (state == kAlive && network_.unary(x)[a] >= threshold_) return void(death = kCostly);
  const int died = std::exchange(death, state);
  ++alive_[x];
  for (const auto [f, position] : problem_.occurrences(x)) doubt(f, died), enqueue(f, kAll);
}

void Closure::doubt(int f, int after) {
  const auto& events = events_[f];
  const auto first = std::ranges::upper_bound(events, after);
  doubts_.insert(first, events.end());
  progress_.spend(5 + 20 * (events.end() - first));
}

template <class Dead>
Marginals& Closure::load(int f, Dead dead) {
  const Factor& factor = problem_.factor(f);
  for (int i = 0; i < factor.arity(); ++i) {
    const int* death = deaths(factor.scope()[i]);
    const Cost* shift = network_.shifts(f, i);
    for (int a = 0, size = factor.size(i); a < size; ++a) {
      weights_[a] = dead(death[a]) ? kForbidden : -shift[a];
    }
    workspace(f).set(i, weights_.data());
  }
  progress_.spend(10 * factor.arity() + 3 * factor.slots());
  return workspace(f);
}

// One sweep is enough: no support goes through a value that has none.
void Closure::revise(int f) {
  const auto& scope = problem_.factor(f).scope();
  const int except = std::exchange(pending_[f], kNone), event = killers_.size();
  Marginals& marginals = load(f, [](int death) { return death < kAlive; });
  if (except == kAll) dearest_support_[f] = 0;
  for (int i = 0; i < scope.size(); ++i) {
    const int x = scope[i], before = alive_[x];
    if (i == except || network_.size(x) == 1) continue;
    progress_.spend(marginals.least(i, 0, least_.data()));
    int* death = &death_[problem_.first_value(x)];
    for (int a = 0; a < problem_.size(x); ++a) {
      if (death[a] != kAlive) continue;
      if (least_[a] >= threshold_) {
        death[a] = event, --alive_[x];
      } else {
        dearest_support_[f] = std::max(dearest_support_[f], least_[a]);
      }
    }
    if (alive_[x] == before) continue;
    if (killers_.size() == event) killers_.push_back(f), events_[f].push_back(event);
    note_deaths(x, f);
    if (alive_[x] == 0) return enqueue(f, kAll);
  }
}

// Revives the victims that have a support among the values that were alive at the time.
void Closure::reconsider(int event) {
  const int f = killers_[event];
  const auto& scope = problem_.factor(f).scope();
  Marginals& marginals = load(f, [&](int death) { return precedes(death, event); });
  bool has_victims = false;
  for (int i = 0; i < scope.size(); ++i) {
    const std::span death(deaths(scope[i]), problem_.size(scope[i]));
    if (std::ranges::find(death, event) == death.end()) continue;
    progress_.spend(marginals.least(i, 0, least_.data()));
    for (int a = 0; a < death.size(); ++a) {
      if (death[a] == event && least_[a] < threshold_) revive(scope[i], a, kAlive);
      has_victims |= death[a] == event;
    }
  }
  if (!has_victims) std::erase(events_[f], event);
}

}  // namespace berge
