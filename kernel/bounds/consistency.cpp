#include "bounds/consistency.hpp"

#include <bit>
#include <numeric>
#include <utility>

namespace berge {
namespace {

// Full supports can creep towards a huge top one unit at a time. After this many moves for each
// variable and factor, a propagation settles for GAC.
constexpr std::int64_t kPatience = 200;

// The constant can rise once for each variable, and pruning them all each time would be quadratic.
// Until the fixpoint, pruning may look at this many for each suspect.
constexpr std::size_t kPrunedPerSuspect = 256;

// An existential support walks the scopes of all its variable's factors. Where one of several is
// longer than this, that would be quadratic, and the variable settles for full supports.
constexpr int kLongestWalk = 1024;

}  // namespace

void Consistency::Agenda::push(int item) {
  words_[item / 64] |= std::uint64_t{1} << item % 64;
  first_ = std::min(first_, item / 64);
}

int Consistency::Agenda::pop() {
  while (first_ < words_.size() && !words_[first_]) ++first_;
  if (first_ == words_.size()) return -1;
  const int bit = std::countr_zero(words_[first_]);
  words_[first_] &= words_[first_] - 1;
  return first_ * 64 + bit;
}

Consistency::Consistency(Network& network, Progress& progress, Level level)
    : network_(network),
      problem_(network.problem()),
      progress_(progress),
      supports_(network, progress),
      turn_(problem_.factors().size()),
      whose_(turn_.size()),
      active_(turn_.size(), 1),
      support_(problem_.variables(), 0),
      tangled_(problem_.variables(), -1),
      far_flung_(problem_.variables(), false),
      revisions_(turn_.size()),
      shrank_(turn_.size(), 0),
      suspect_factors_(turn_.size()),
      suspect_variables_(problem_.variables()),
      lenders_(problem_.variables(), 1) {
  std::vector<int> last_rank;
  for (const auto& factor : problem_.factors()) {
    const auto& scope = factor->scope();
    const auto last = std::ranges::max_element(scope, {}, [&](int x) { return problem_.rank(x); });
    last_.push_back(last - scope.begin());
    last_rank.push_back(problem_.rank(*last));
    if (scope.size() <= kLongestWalk) continue;
    for (int x : scope) far_flung_[x] = problem_.occurrences(x).size() > 1;
  }
  std::iota(whose_.begin(), whose_.end(), 0);
  std::ranges::stable_sort(whose_, {}, [&](int f) { return last_rank[f]; });
  for (int turn = 0; turn < whose_.size(); ++turn) turn_[whose_[turn]] = turn;
  set_level(level);
}

void Consistency::set_level(Level level) {
  level_ = level == Level::kAuto ? Level::kExistential : std::min(level, Level::kExistential);
  for (int f = 0; f < turn_.size(); ++f) wake(f, true);
}

int Consistency::support(int x) const {
  return network_.unary(x)[support_[x]] == 0 ? support_[x] : network_.cheapest(x);
}

bool Consistency::propagate() {
  supports_.invalidate_all();
  pruned_at_ = kForbidden;
  patience_ = kPatience * (problem_.variables() + turn_.size());
  culprit_ = -1;
  if (reach_fixpoint()) return true;
  for (int turn; (turn = revisions_.pop()) >= 0;) shrank_[whose_[turn]] = 0;
  while (suspect_factors_.pop() >= 0) continue;
  while (suspect_variables_.pop() >= 0) continue;
  return false;
}

bool Consistency::reach_fixpoint() {
  std::size_t allowance = 0;
  const auto may_prune = [&] {
    allowance += kPrunedPerSuspect;
    return allowance >= network_.unfixed().size() && std::exchange(allowance, 0);
  };
  while (absorb_changes()) {
    if (const int turn = revisions_.pop(); turn >= 0) {
      revise(whose_[turn]);
    } else if (may_prune() && prune()) {
      continue;
    } else if (const int x = next_suspect(); x < 0) {
      if (!prune()) return true;
    } else if (patience_ > 0 && network_.size(x) > 1 && !far_flung_[x] &&
               !has_existential_support(x)) {
      find_existential_support(x);
    }
  }
  return false;
}

// Restores node consistency on the variables that changed, and wakes their factors.
bool Consistency::absorb_changes() {
  while (network_.has_changes()) {
    const auto [x, shrank] = network_.take_change();
    network_.project_unary(x);
    if (network_.constant() > progress_.cutoff()) return false;
    network_.prune(x, progress_.cutoff() - network_.constant());
    for (const auto [f, position] : problem_.occurrences(x)) {
      if (!active_[f]) continue;
      if (shrank || (level_ >= Level::kDirectional && position != last_[f])) {
        wake(f, shrank);
      } else {
        suspect(f);
      }
    }
    progress_.spend(10 + problem_.size(x) + 3 * problem_.occurrences(x).size());
  }
  return network_.constant() <= progress_.cutoff();
}

// Removes the values that the gap no longer allows, and returns whether there were any.
bool Consistency::prune() {
  const Cost slack = progress_.cutoff() - network_.constant();
  if (slack >= pruned_at_) return false;
  pruned_at_ = slack;
  const auto unfixed = network_.unfixed();
  // Backwards, because a variable that becomes fixed swaps with the last.
  for (int k = unfixed.size() - 1; k >= 0; --k) network_.prune(unfixed[k], slack);
  progress_.spend(unfixed.size());
  return network_.has_changes();
}

void Consistency::wake(int f, bool shrank) {
  revisions_.push(turn_[f]);
  shrank_[f] |= shrank;
  suspect(f);
}

void Consistency::suspect(int f) {
  if (level_ < Level::kExistential) return;
  supports_.invalidate(f);
  suspect_factors_.push(f);
}

void Consistency::revise(int f) {
  const bool shrank = std::exchange(shrank_[f], 0);
  if (!active_[f]) return;
  bool moved = false;
  if (network_.unfixed(f) <= 1) {
    moved = supports_.find_simple(f);
    network_.trail().write(active_[f], 0);
  } else {
    if (level_ >= Level::kDirectional && patience_ > 0) {
      moved = supports_.find_full(f, last_unfixed(f));
      patience_ -= moved;
    }
    if (level_ >= Level::kArc && shrank && !moved) moved = supports_.find_simple(f);
  }
  if (moved) culprit_ = f;
}

int Consistency::last_unfixed(int f) const {
  const auto& scope = problem_.factor(f).scope();
  if (network_.size(scope[last_[f]]) > 1) return last_[f];
  const auto rank = [&](int x) { return network_.size(x) > 1 ? problem_.rank(x) : -1; };
  return std::ranges::max_element(scope, {}, rank) - scope.begin();
}

int Consistency::next_suspect() {
  for (int f; (f = suspect_factors_.pop()) >= 0;) {
    if (!active_[f]) continue;
    for (int x : problem_.factor(f).scope()) {
      if (network_.size(x) > 1) suspect_variables_.push(problem_.rank(x));
    }
  }
  const int rank = suspect_variables_.pop();
  return rank < 0 ? -1 : problem_.order()[rank];
}

// Whether two factors of x share another variable.
bool Consistency::is_tangled(int x) {
  if (tangled_[x] >= 0) return tangled_[x];
  tangled_[x] = 0;
  const auto& occurrences = problem_.occurrences(x);
  if (occurrences.size() < 2) return false;
  for (const auto [f, position] : occurrences) {
    for (int y : problem_.factor(f).scope()) {
      if (y != x && !std::exchange(lenders_[y], 0)) tangled_[x] = 1;
    }
  }
  for (const auto [f, position] : occurrences) {
    for (int y : problem_.factor(f).scope()) lenders_[y] = 1;
    progress_.spend(2 * problem_.factor(f).arity());
  }
  return tangled_[x];
}

// Visits the active factors of x while `visit` returns true. Each neighbour lends its unary costs
// to the first of them that it occurs in, or the same cost would be counted twice.
template <class Visit>
void Consistency::for_each_share(int x, Visit visit) {
  const bool tangled = is_tangled(x);
  const auto& occurrences = problem_.occurrences(x);
  for (const auto [f, position] : occurrences) {
    if (!active_[f]) continue;
    const auto& scope = problem_.factor(f).scope();
    const bool shares =
        tangled && std::ranges::any_of(scope, [&](int y) { return y != x && !lenders_[y]; });
    if (!visit(f, position, shares ? &lenders_ : nullptr)) break;
    if (!tangled) continue;
    for (int y : scope) lenders_[y] = 0;
  }
  if (!tangled) return;
  for (const auto [f, position] : occurrences) {
    for (int y : problem_.factor(f).scope()) lenders_[y] = 1;
  }
}

bool Consistency::has_existential_support(int x) {
  const auto any_survives = [&] {
    if (candidates_.empty()) return false;
    for_each_share(x, [&](int f, int position, Supports::Lenders lenders) {
      supports_.keep_fully_supported(f, position, lenders, candidates_);
      return !candidates_.empty();
    });
    return !candidates_.empty();
  };
  const int old = support(x);
  candidates_.assign(1, old);
  if (!any_survives()) {
    for (int a = 0; a < problem_.size(x); ++a) {
      if (a != old && network_.unary(x)[a] == 0) candidates_.push_back(a);
    }
    if (!any_survives()) return false;
  }
  support_[x] = candidates_[0];
  return true;
}

void Consistency::find_existential_support(int x) {
  for_each_share(x, [&](int f, int position, Supports::Lenders lenders) {
    if (supports_.find_full(f, position, lenders)) culprit_ = f, wake(f, false);
    return network_.size(x) > 0;
  });
  // Where a shift limit kept the constant from rising, trying again would never end.
  patience_ = network_.unary(x)[network_.cheapest(x)] > 0 ? patience_ - 1 : 0;
}

}  // namespace berge
