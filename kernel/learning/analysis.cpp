// From a conflict to a learnt clause: resolution to the first unique implication point, then
// removal of the literals that the others imply.
#include "learning/sat.hpp"

namespace berge::learning {
namespace {

// Clauses of at most this glue survive one more reduction unused.
constexpr int kUsefulGlue = 6;
constexpr double kActivityDecay = 0.95;

}  // namespace

void Sat::explain(Literal literal, Reason reason, int before, std::vector<Literal>& clause) {
  clause.clear();
  propagators_[kPropagator - reason.second]->explain(literal, reason.first, before, clause);
  for (Literal& cause : clause) cause = negated(cause);
  clause.push_back(literal);
  audit(clause, "an explanation");
  clause.pop_back();
}

std::span<const Literal> Sat::antecedents(int atom) {
  Origin& origin = origins_[atom];
  Reason& reason = origin.reason;
  if (reason.second >= 0) {
    pair_ = {reason.first, reason.second};
    return pair_;
  }
  if (reason.second == kLong) return arena_[reason.first].literals().subspan(1);
  if (reason.second != kExplained) {
    explanations_.resize(atoms());
    explain(trail_[origin.place], reason, origin.place, explanations_[atom]);
    reason.second = kExplained;
  }
  return explanations_[atom];
}

void Sat::mark(int atom, Mark mark) {
  marks_[atom] = mark;
  marked_.push_back(atom);
}

void Sat::clear_marks() {
  for (int atom : marked_) marks_[atom] = kUnseen;
  work_ += 25 * marked_.size();
  marked_.clear();
}

int Sat::glue_of(std::span<const Literal> literals) {
  if (level_stamps_.size() <= level()) level_stamps_.resize(level() + 1);
  ++stamp_;
  int glue = 0;
  for (Literal literal : literals) {
    std::int64_t& stamp = level_stamps_[level_of(literal)];
    glue += stamp != stamp_;
    stamp = stamp_;
  }
  return glue;
}

void Sat::refresh(Clause clause) {
  if (clause.glue() > 2) clause.glue() = std::min(clause.glue(), glue_of(clause.literals()));
  clause.lives() = 1 + (clause.glue() <= kUsefulGlue);
}

// Leaves in `clause_` the one literal of the current level, then those of earlier levels.
void Sat::resolve_to_first_cut() {
  clause_.assign(1, kFalse);
  std::span<const Literal> literals = conflict_;
  int open = 0;
  for (int place = trail_.size();;) {
    work_ += 3 * literals.size();
    for (Literal literal : literals) {
      const int atom = atom_of(literal);
      if (marks_[atom] || level_of(literal) == 0) continue;
      mark(atom, kSeen);
      activity_.bump(atom);
      if (level_of(literal) == level()) {
        ++open;
      } else {
        clause_.push_back(literal);
      }
    }
    while (!marks_[atom_of(trail_[--place])]) continue;
    clause_[0] = negated(trail_[place]);
    if (--open == 0) return;
    const int atom = atom_of(trail_[place]);
    if (origins_[atom].reason.second == kLong) refresh(arena_[origins_[atom].reason.first]);
    literals = antecedents(atom);
  }
}

// Whether the rest of the clause implies the atom's literal. Needs the levels stamped. It asks no
// propagator for a new explanation, which would cost more than it saves.
bool Sat::is_redundant(int start) {
  const auto is_open = [&](int atom) {
    const Origin& origin = origins_[atom];
    return origin.reason.second != kDecided && origin.reason.second > kPropagator &&
           level_stamps_[origin.level] == stamp_;
  };
  if (!is_open(start)) return false;
  stack_.assign(1, {start, 0});
  while (!stack_.empty()) {
    auto& [atom, next] = stack_.back();
    const auto literals = antecedents(atom);
    const auto is_implied = [&](Literal literal) {
      const Mark mark = marks_[atom_of(literal)];
      return mark == kSeen || mark == kRedundant || level_of(literal) == 0;
    };
    while (next < literals.size() && is_implied(literals[next])) ++next, work_ += 3;
    if (next == literals.size()) {
      if (atom != start) mark(atom, kRedundant);
      stack_.pop_back();
      continue;
    }
    const int cause = atom_of(literals[next++]);
    if (marks_[cause] == kNeeded || !is_open(cause)) {
      for (int i = 1; i < stack_.size(); ++i) mark(stack_[i].first, kNeeded);
      return false;
    }
    stack_.emplace_back(cause, 0);
  }
  return true;
}

void Sat::minimise() {
  glue_of(clause_);
  const auto redundant = [&](Literal literal) { return is_redundant(atom_of(literal)); };
  clause_.erase(std::remove_if(clause_.begin() + 1, clause_.end(), redundant), clause_.end());
}

void Sat::learn() {
  // A propagator may find a conflict that earlier levels already held.
  int highest = 0;
  for (Literal literal : conflict_) highest = std::max(highest, level_of(literal));
  backtrack(highest, true);
  if (highest == 0) return add_clause({});

  resolve_to_first_cut();
  minimise();
  clear_marks();
  audit(clause_, "a learnt clause");
  const int glue = glue_of(clause_);
  ++conflicts_;
  restarts_.count_conflict(glue);
  activity_.decay(kActivityDecay);

  if (clause_.size() == 1) {
    backtrack(0, true);
    return assign(clause_[0], {0, kDecided});
  }
  note_lemma(clause_, glue);
  const auto by_level = [&](Literal literal) { return level_of(literal); };
  std::iter_swap(clause_.begin() + 1,
                 std::ranges::max_element(clause_.begin() + 1, clause_.end(), {}, by_level));
  backtrack(level_of(clause_[1]), true);
  assign(clause_[0], attach(clause_, glue));
}

void Sat::find_core(Literal failed) {
  core_.assign(1, failed);
  if (level_of(failed) > 0) mark(atom_of(failed), kSeen);
  for (int i = 0; i < marked_.size(); ++i) {
    const int atom = marked_[i];
    if (origins_[atom].reason.second == kDecided) {
      core_.push_back(trail_[origins_[atom].place]);
      continue;
    }
    for (Literal literal : antecedents(atom)) {
      if (!marks_[atom_of(literal)] && level_of(literal) > 0) mark(atom_of(literal), kSeen);
    }
  }
  clear_marks();
}

}  // namespace berge::learning
