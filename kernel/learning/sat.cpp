#include "learning/sat.hpp"

#include <utility>

namespace berge::learning {

Sat::Sat(const Options& options, Progress& progress)
    : progress_(progress),
      random_(options.seed),
      may_restart_(options.uses(Technique::kRestarts)),
      memory_(options.memory_per_store()) {
  assign(new_literal(true), {0, kDecided});
}

Literal Sat::new_literal(bool in_witness) {
  const int atom = atoms();
  values_.insert(values_.end(), 2, 0);
  occurrences_.resize(values_.size());
  origins_.emplace_back();
  phases_.push_back(1);
  best_phases_.push_back(-1);
  witness_.push_back(in_witness);
  in_focus_.push_back(true);
  focus_.push_back(atom);
  subscribed_.push_back(false);
  marks_.push_back(kUnseen);
  activity_.add_atom(random_.uniform() * 1e-3);
  activity_.insert(atom);
  work_ += 100;
  return positive(atom);
}

void Sat::add_clause(std::span<const Literal> literals) {
  literals_added_ += literals.size();
  progress_.spend(50 * literals.size());
  insert(literals, 0, "a clause");
}

void Sat::insert(std::span<const Literal> literals, int glue, const char* inference) {
  backtrack(0, true);
  audit(literals, inference);
  clause_.clear();
  for (Literal literal : literals) {
    if (is_true(literal)) return;
    if (is_free(literal)) clause_.push_back(literal);
  }
  std::ranges::sort(clause_);
  clause_.erase(std::unique(clause_.begin(), clause_.end()), clause_.end());
  for (int i = 1; i < clause_.size(); ++i) {
    if (clause_[i] == negated(clause_[i - 1])) return;
  }
  if (clause_.empty()) {
    refuted_ = true;
  } else if (clause_.size() == 1) {
    assign(clause_[0], {0, kDecided});
  } else {
    attach(clause_, glue);
  }
}

// Returns the reason that the clause gives its first literal.
Sat::Reason Sat::attach(std::span<const Literal> literals, int glue) {
  // Short clauses are never forgotten, so learnt ones of three literals go to the arena.
  if (literals.size() > (glue ? 2 : 3)) {
    const int place = arena_.add(literals, glue, 1);
    if (glue) learnt_bytes_ += bytes_of(literals);
    watch(place);
    return {place, kLong};
  }
  const Literal a = literals[0], b = literals[1], c = literals.size() == 3 ? literals[2] : kFalse;
  const auto list = [&](Literal literal, Pair rest) {
    auto& pairs = occurrences_[literal].pairs;
    if (pairs.empty()) pairs.reserve(4);
    pairs.push_back(rest);
  };
  list(a, {b, c});
  list(b, {a, c});
  if (c != kFalse) list(c, {a, b});
  return {b, c};
}

void Sat::watch(int place) {
  const Literal* literals = arena_[place].begin();
  occurrences_[literals[0]].watches.push_back({literals[1], place});
  occurrences_[literals[1]].watches.push_back({literals[0], place});
}

void Sat::audit(std::span<const Literal> clause, const char* inference) const {
  if (!progress_.witness()) return;
  Progress::audit(std::ranges::any_of(clause, [&](Literal l) { return in_witness(l); }), inference);
}

Propagator& Sat::adopt(std::unique_ptr<Propagator> propagator) {
  propagator->index_ = propagators_.size();
  wake(*propagator);
  return *propagators_.emplace_back(std::move(propagator));
}

void Sat::subscribe(Literal literal, Propagator& propagator, Cost weight) {
  subscriptions_.resize(values_.size());
  subscriptions_[literal].push_back({&propagator, weight});
  subscribed_[atom_of(literal)] = true;
}

void Sat::unsubscribe(Literal literal, const Propagator& propagator) {
  std::erase_if(subscriptions_[literal],
                [&](const Subscription& s) { return s.propagator == &propagator; });
}

void Sat::wake(Propagator& propagator) {
  if (!std::exchange(propagator.queued_, true)) queue_.push_back(&propagator);
}

bool Sat::imply(Literal literal, Propagator& propagator, int hint) {
  const Reason reason{hint, kPropagator - propagator.index_};
  if (is_free(literal)) assign(literal, reason);
  if (is_true(literal)) return true;
  explain(literal, reason, trail_.size(), conflict_);
  conflict_.push_back(literal);
  return false;
}

void Sat::decide(Literal literal) {
  level_starts_.push_back(trail_.size());
  if (is_free(literal)) assign(literal, {0, kDecided});
}

bool Sat::try_literal(Literal literal) {
  decide(literal);
  return propagate();
}

bool Sat::settle() {
  backtrack(0, true);
  refuted_ = refuted_ || !propagate();
  return !refuted_;
}

void Sat::backtrack(int target, bool save_phases) {
  if (level() <= target) return;
  const int size = level_starts_[target];
  for (int place = trail_.size() - 1; place >= size; --place) {
    const Literal literal = trail_[place];
    const int atom = atom_of(literal);
    values_[literal] = values_[negated(literal)] = 0;
    if (save_phases) prefer(literal);
    if (in_focus_[atom]) activity_.insert(atom);
    if (!subscribed_[atom] || place >= propagated_) continue;
    for (const auto& [propagator, weight] : subscriptions_[literal]) propagator->carry(-weight);
  }
  trail_.resize(size);
  level_starts_.resize(target);
  propagated_ = size;
  // Every level is propagated in full before the next is opened.
  for (; queue_head_ < queue_.size(); ++queue_head_) queue_[queue_head_]->queued_ = false;
}

bool Sat::propagate() {
  const int start = propagated_;
  bool consistent = propagate_clauses();
  while (consistent && queue_head_ < queue_.size()) {
    Propagator& propagator = *queue_[queue_head_++];
    propagator.queued_ = false;
    consistent = propagator.propagate() && propagate_clauses();
  }
  if (queue_head_ == queue_.size()) queue_.clear(), queue_head_ = 0;
  if (level() == 0 && progress_.witness()) {
    for (int place = start; place < trail_.size(); ++place) audit({&trail_[place], 1}, "a fact");
    Progress::audit(consistent, "a conflict at the root");
  }
  progress_.spend(std::exchange(work_, 0));
  return consistent;
}

bool Sat::propagate_clauses() {
  while (propagated_ < trail_.size()) {
    const Literal literal = trail_[propagated_++];
    if (subscribed_[atom_of(literal)] && !notify(literal)) return false;
    if (!visit_pairs(negated(literal)) || !visit_watches(negated(literal))) return false;
  }
  return true;
}

bool Sat::notify(Literal literal) {
  const int source = kPropagator - origins_[atom_of(literal)].reason.second;
  Propagator* overloaded = nullptr;
  for (const auto& [propagator, weight] : subscriptions_[literal]) {
    propagator->carry(weight);
    if (propagator->load_ > propagator->capacity_) overloaded = propagator;
    if (propagator->load_ > propagator->wake_above_ && (weight || propagator->index_ != source)) {
      wake(*propagator);
    }
  }
  work_ += 10 + 5 * subscriptions_[literal].size();
  return !overloaded || overloaded->propagate();
}

inline bool Sat::visit_pairs(Literal falsified) {
  const auto& pairs = occurrences_[falsified].pairs;
  const signed char* values = values_.data();
  work_ += 40 + 4 * pairs.size();
  for (const auto [first, second] : pairs) {
    const int sum = values[first] + values[second];
    if (sum >= 0) continue;
    if (sum == -2) {
      conflict_ = {falsified, first, second};
      return false;
    }
    const Literal unit = values[first] ? second : first;
    assign(unit, {falsified, first ^ second ^ unit});
  }
  return true;
}

inline bool Sat::visit_watches(Literal falsified) {
  auto& watches = occurrences_[falsified].watches;
  const signed char* values = values_.data();
  Watch* kept = watches.data();
  const Watch* next = kept;
  const Watch* const end = kept + watches.size();
  std::int64_t work = 3 * watches.size();
  bool consistent = true;
  while (next != end) {
    const Watch watch = *kept++ = *next++;
    if (values[watch.blocker] > 0) continue;
    const Clause clause = arena_[watch.clause];
    Literal* literals = clause.begin();
    const Literal other = literals[0] ^ literals[1] ^ falsified;
    work += 20;
    kept[-1].blocker = other;
    if (values[other] > 0) continue;
    Literal* spare = literals + 2;
    const Literal* const last = clause.end();
    while (spare != last && values[*spare] < 0) ++spare;
    work += spare - literals;
    if (spare != last && values[*spare] > 0) {
      kept[-1].blocker = *spare;
      continue;
    }
    literals[0] = other;
    if (spare != last) {
      literals[1] = std::exchange(*spare, falsified);
      occurrences_[literals[1]].watches.push_back(*--kept);
      continue;
    }
    literals[1] = falsified;
    if (values[other] == 0) {
      assign(other, {watch.clause, kLong});
      continue;
    }
    conflict_.assign(clause.begin(), clause.end());
    refresh(clause);
    consistent = false;
    kept = std::copy(next, end, kept);
    break;
  }
  watches.resize(kept - watches.data());
  work_ += work;
  return consistent;
}

}  // namespace berge::learning
