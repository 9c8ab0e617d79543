// The search loop: decisions, restarts, and the forgetting of clauses.
#include <cmath>
#include <utility>

#include "learning/sat.hpp"

namespace berge::learning {
namespace {

// Clauses of at most this glue are kept for ever.
constexpr int kCoreGlue = 2;
// The conflicts between two reductions grow as this times the square root of their number.
constexpr double kReductionInterval = 400;
// When memory is short, they are at least this many.
constexpr int kShortestInterval = 10;
constexpr int kForgotten = -1;

}  // namespace

Answer Sat::solve(std::span<const Literal> assumptions, std::int64_t until) {
  const int shared = std::ranges::mismatch(assumptions, assumptions_).in1 - assumptions.begin();
  if (shared < std::max(assumptions.size(), assumptions_.size())) {
    backtrack(shared, true);
    assumptions_.assign(assumptions.begin(), assumptions.end());
    longest_trail_ = 0;
  }
  work_ += assumptions.size();
  core_.clear();
  while (!refuted_) {
    if (!propagate()) {
      remember_best_phases();
      learn();
      continue;
    }
    if (progress_.work() >= until) return Answer::kPaused;
    if (may_restart_ && restarts_.is_due()) restart();
    const double interval =
        is_over_budget() ? kShortestInterval : kReductionInterval * std::sqrt(reductions_ + 4);
    if (conflicts_ - last_reduction_ >= interval) reduce();
    if (level() == 0) simplify();
    if (level() < assumptions_.size()) {
      const Literal assumption = assumptions_[level()];
      if (is_false(assumption)) return find_core(assumption), Answer::kRefuted;
      decide(assumption);
      continue;
    }
    const Literal decision = next_decision();
    if (decision == kTrue) return longest_trail_ = 0, Answer::kModel;
    progress_.count_node();
    decide(decision);
  }
  return Answer::kRefuted;
}

// kTrue if every atom is assigned.
Literal Sat::next_decision() {
  for (; !activity_.empty(); activity_.pop(), work_ += 60) {
    const int atom = activity_.top();
    if (!is_free(positive(atom))) continue;
    const bool aimed = restarts_.is_stable() && best_phases_[atom] >= 0;
    return positive(atom) + (aimed ? best_phases_[atom] : phases_[atom]);
  }
  return kTrue;
}

// Stable decisions aim at the longest assignment yet that had no conflict.
void Sat::remember_best_phases() {
  if (!restarts_.is_stable() || level() == 0 || level_starts_.back() <= longest_trail_) return;
  longest_trail_ = level_starts_.back();
  work_ += longest_trail_ - level_starts_[0];
  for (int place = level_starts_[0]; place < longest_trail_; ++place) {
    best_phases_[atom_of(trail_[place])] = trail_[place] & 1;
  }
}

void Sat::imitate(std::span<const Literal> literals) {
  if (!settle()) return;
  for (Literal literal : literals) {
    if (is_free(literal) && !try_literal(literal)) backtrack(level() - 1);
  }
  backtrack(0, true);
  for (Literal literal : literals) prefer(literal);
  for (int atom : focus_) best_phases_[atom] = phases_[atom];
}

std::vector<int> Sat::focus(std::vector<int> atoms) {
  backtrack(0, true);
  activity_.clear();
  for (int atom : focus_) in_focus_[atom] = false;
  for (int atom : atoms) in_focus_[atom] = true, activity_.insert(atom);
  work_ += 20 * atoms.size();
  return std::exchange(focus_, std::move(atoms));
}

// Keeps the decisions that would be taken again at once.
void Sat::restart() {
  if (restarts_.count_restart()) longest_trail_ = 0;
  const Literal next = next_decision();
  if (next == kTrue) return;
  int kept = std::min<int>(level(), assumptions_.size());
  while (kept < level() && activity(trail_[level_starts_[kept]]) > activity(next)) ++kept;
  backtrack(kept, true);
}

// Forgets the worst three quarters of the learnt clauses that have not been used lately, or of all
// of them if memory is short.
void Sat::reduce() {
  const bool sparing = !is_over_budget();
  last_reduction_ = conflicts_, reductions_ += sparing;
  std::vector<int> idle;
  for (int place = 0; place < arena_.end(); place = arena_.next(place)) {
    const Clause clause = arena_[place];
    if (clause.glue() <= (sparing ? kCoreGlue : 0)) continue;
    if (sparing && clause.lives() > 0) {
      --clause.lives();
      continue;
    }
    const Reason reason = origins_[atom_of(*clause.begin())].reason;
    const bool locked = is_true(*clause.begin()) && reason.second == kLong && reason.first == place;
    if (!locked) idle.push_back(place);
  }
  std::ranges::stable_sort(idle, std::greater(), [&](int place) {
    return std::pair(arena_[place].glue(), arena_[place].size());
  });
  idle.resize(idle.size() * 3 / 4);
  for (int place : idle) arena_[place].lives() = kForgotten;
  rebuild_arena();
}

// Drops the clauses that facts satisfy, and the literals that they falsify.
void Sat::simplify() {
  if (trail_.size() == facts_simplified_ || progress_.work() < next_simplification_) return;
  facts_simplified_ = trail_.size();
  const std::int64_t before = work_;
  for (Literal literal = 0; literal < values_.size(); ++literal) {
    auto& pairs = occurrences_[literal].pairs;
    work_ += 5 + 3 * pairs.size();
    std::erase_if(pairs, [&](Pair rest) { return is_true(rest.first) || is_true(rest.second); });
  }
  rebuild_arena();
  next_simplification_ = progress_.work() + 20 * (work_ - before);
}

void Sat::rebuild_arena() {
  Arena old = std::exchange(arena_, {});
  learnt_bytes_ = 0;
  for (int place = 0; place < old.end(); place = old.next(place)) {
    for (Literal literal : old[place].literals().first(2)) occurrences_[literal].watches.clear();
  }
  for (int place = 0; place < old.end(); place = old.next(place)) {
    const Clause clause = old[place];
    if (clause.lives() == kForgotten) continue;
    if (std::ranges::any_of(clause, [&](Literal literal) { return is_fact(literal); })) continue;
    clause_.assign(clause.begin(), clause.begin() + 2);
    for (Literal literal : clause.literals().subspan(2)) {
      if (!is_fact(negated(literal))) clause_.push_back(literal);
    }
    const int moved = arena_.add(clause_, clause.glue(), clause.lives());
    if (clause.glue()) learnt_bytes_ += bytes_of(clause_);
    watch(moved);
    Reason& reason = origins_[atom_of(clause_[0])].reason;
    if (reason.second == kLong && reason.first == place) reason.first = moved;
  }
  work_ += 6 * std::int64_t{old.end()};
}

}  // namespace berge::learning
