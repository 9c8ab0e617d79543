// Conflict-driven clause learning, with propagators that explain themselves only when asked.
// sat.cpp holds the clauses and propagates, analysis.cpp learns, search.cpp decides and forgets,
// components.cpp splits, and sharing.cpp trades lemmas with other threads.
#pragma once

#include <array>
#include <initializer_list>
#include <memory>
#include <span>
#include <vector>

#include "core/options.hpp"
#include "core/progress.hpp"
#include "core/random.hpp"
#include "learning/activity.hpp"
#include "learning/arena.hpp"
#include "learning/restarts.hpp"

namespace berge::learning {

// A constraint that is not held as clauses. It runs when the clauses have nothing left to imply,
// and is not woken by its own inferences.
class Propagator {
 public:
  virtual ~Propagator() = default;

  // Calls Sat::imply, and returns false as soon as that does.
  virtual bool propagate() = 0;
  // Appends literals, each true before place `before` of the trail, that together imply `literal`.
  virtual void explain(Literal literal, int hint, int before, std::vector<Literal>& causes) = 0;

 protected:
  // The total weight of the subscribed literals that are true, modulo 2^64. The propagator is woken
  // when that exceeds `wake_above_`, and runs at once when it exceeds `capacity_`.
  Cost load_ = 0;
  Cost wake_above_ = -1;
  Cost capacity_ = kForbidden;

 private:
  friend class Sat;

  void carry(Cost weight) { load_ = static_cast<std::uint64_t>(load_) + weight; }

  int index_ = 0;
  bool queued_ = false;
};

enum class Answer { kModel, kRefuted, kPaused };

// A learnt clause on its way to another solver.
struct Lemma {
  std::vector<Literal> literals;
  int glue;
  bool improving;  // it holds only in the solutions that beat the best one
};

class Sat {
 public:
  Sat(const Options& options, Progress& progress);

  // Building. Adding a clause returns to the root; propagators are set up there.

  // `in_witness` is its value in the audited solution, if there is one.
  Literal new_literal(bool in_witness);
  bool in_witness(Literal literal) const { return witness_[atom_of(literal)] != (literal & 1); }
  void drop_from_witness(Literal literal) { witness_[atom_of(literal)] = literal & 1; }
  void add_clause(std::span<const Literal> literals);
  void add_clause(std::initializer_list<Literal> literals) { add_clause(std::span(literals)); }
  std::int64_t literals_added() const { return literals_added_; }
  template <class Kind, class... Arguments>
  Kind& add_propagator(Arguments&&... arguments) {
    return static_cast<Kind&>(adopt(std::make_unique<Kind>(std::forward<Arguments>(arguments)...)));
  }
  // Only for a literal that is not assigned.
  void subscribe(Literal literal, Propagator& propagator, Cost weight);
  void unsubscribe(Literal literal, const Propagator& propagator);
  void wake(Propagator& propagator);

  // The assignment.

  int atoms() const { return origins_.size(); }
  bool is_true(Literal literal) const { return values_[literal] > 0; }
  bool is_false(Literal literal) const { return values_[literal] < 0; }
  bool is_free(Literal literal) const { return values_[literal] == 0; }
  bool was_true(Literal literal, int before) const {
    return is_true(literal) && origins_[atom_of(literal)].place < before;
  }
  bool is_fact(Literal literal) const { return is_true(literal) && level_of(literal) == 0; }
  int level() const { return level_starts_.size(); }
  const std::vector<Literal>& trail() const { return trail_; }
  bool is_refuted() const { return refuted_; }
  double activity(Literal literal) const { return activity_.score(atom_of(literal)); }

  // For propagators. Returns false, a conflict, if the literal is false; kFalse always is.
  bool imply(Literal literal, Propagator& propagator, int hint);
  void spend(std::int64_t work) { progress_.spend(work); }
  Progress& progress() const { return progress_; }

  // Searching.

  // Backtracks to the root and propagates. Returns false if there is no model.
  bool settle();
  // Decides a free literal and propagates. After a conflict, which returns false, the caller either
  // backtracks or learns.
  bool try_literal(Literal literal);
  // Learns a clause from the conflict, backjumps and asserts it.
  void learn();
  void backtrack(int level, bool save_phases = false);
  // A call with the same assumptions as a paused one takes up where it stopped.
  Answer solve(std::span<const Literal> assumptions, std::int64_t until);
  // After kRefuted: assumptions that cannot all hold.
  const std::vector<Literal>& core() const { return core_; }
  void prefer(Literal literal) { phases_[atom_of(literal)] = literal & 1; }
  // Prefers these literals, and what they imply as far as they agree.
  void imitate(std::span<const Literal> literals);
  // Decides only these atoms and later ones: a model then covers no more. Returns the former ones.
  std::vector<int> focus(std::vector<int> atoms);
  // Numbers the free atoms so that no constraint of the problem, and none of `groups`, joins two
  // numbers. The others get -1. Needs `settle`.
  std::vector<int> components(std::span<const std::vector<Literal>> groups);

  // Sharing.

  // There are so many solvers, whose first atoms mean the same. Lemmas on those are kept from now.
  void share(int common_atoms, int solvers);
  std::vector<Lemma> take_lemmas();
  // Returns to the root, if the lemma is of any use.
  void add_lemma(Lemma lemma);
  // Asserts a literal that all better solutions satisfy. Until then, every solution is a model.
  void demand_improvement(Literal guard);

 private:
  // Why a literal is true: two false literals of a short clause, or one of the kinds below.
  struct Reason {
    int first;
    int second;
  };
  static constexpr int kDecided = -1;
  static constexpr int kLong = -2;        // `first` is a place in the arena
  static constexpr int kExplained = -3;   // the clause is in `explanations_`
  static constexpr int kPropagator = -4;  // less its index; `first` is its hint

  struct Origin {
    int level;
    int place;
    Reason reason;
  };
  // The rest of a clause of two or three literals; kFalse pads the former.
  struct Pair {
    Literal first;
    Literal second;
  };
  struct Watch {
    Literal blocker;
    int clause;
  };
  struct Subscription {
    Propagator* propagator;
    Cost weight;
  };
  // The clauses to visit when a literal becomes false.
  struct Occurrences {
    std::vector<Pair> pairs;
    std::vector<Watch> watches;
  };
  static std::size_t bytes_of(std::span<const Literal> clause) {
    return sizeof(int) * (Clause::kHeader + clause.size()) + 2 * sizeof(Watch);
  }
  enum Mark : char { kUnseen, kSeen, kRedundant, kNeeded };

  int level_of(Literal literal) const { return origins_[atom_of(literal)].level; }
  void assign(Literal literal, Reason reason) {
    values_[literal] = 1, values_[negated(literal)] = -1;
    origins_[atom_of(literal)] = {level(), static_cast<int>(trail_.size()), reason};
    trail_.push_back(literal);
  }
  Propagator& adopt(std::unique_ptr<Propagator> propagator);
  void decide(Literal literal);
  void insert(std::span<const Literal> literals, int glue, const char* inference);
  Reason attach(std::span<const Literal> literals, int glue);
  void watch(int place);
  void audit(std::span<const Literal> clause, const char* inference) const;

  // Each returns false after a conflict, whose false literals are then in `conflict_`.
  bool propagate();
  bool propagate_clauses();
  bool notify(Literal literal);
  bool visit_pairs(Literal falsified);
  bool visit_watches(Literal falsified);

  void explain(Literal literal, Reason reason, int before, std::vector<Literal>& clause);
  // The false literals that forced an atom.
  std::span<const Literal> antecedents(int atom);
  void mark(int atom, Mark mark);
  void clear_marks();
  void resolve_to_first_cut();
  void minimise();
  bool is_redundant(int atom);
  int glue_of(std::span<const Literal> literals);
  void refresh(Clause clause);
  void note_lemma(std::span<const Literal> literals, int glue);
  void find_core(Literal failed);

  Literal next_decision();
  void remember_best_phases();
  void restart();
  bool is_over_budget() const { return learnt_bytes_ > memory_ / solvers_; }
  void reduce();
  void simplify();
  void rebuild_arena();

  Progress& progress_;
  Random random_;
  const bool may_restart_;
  const std::size_t memory_;
  Restarts restarts_;

  // By literal.
  std::vector<signed char> values_;
  std::vector<Occurrences> occurrences_;
  std::vector<std::vector<Subscription>> subscriptions_;
  // By atom. A phase is the low bit of a literal.
  std::vector<Origin> origins_;
  std::vector<char> phases_;
  std::vector<signed char> best_phases_;  // -1 if there is none
  std::vector<char> witness_;
  std::vector<char> in_focus_;
  std::vector<char> subscribed_;
  std::vector<Mark> marks_;
  std::vector<std::vector<Literal>> explanations_;
  Activity activity_;

  Arena arena_;
  std::vector<std::unique_ptr<Propagator>> propagators_;
  std::vector<Propagator*> queue_;
  std::size_t queue_head_ = 0;
  std::vector<Literal> trail_;
  std::vector<int> level_starts_;
  int propagated_ = 0;
  bool refuted_ = false;
  std::vector<Literal> assumptions_;
  std::vector<int> focus_;

  std::int64_t work_ = 0;  // not yet reported
  std::int64_t literals_added_ = 0;
  std::int64_t conflicts_ = 0;
  std::int64_t last_reduction_ = 0;
  std::int64_t next_simplification_ = 0;
  int reductions_ = 0;
  int facts_simplified_ = 0;
  int longest_trail_ = 0;

  std::size_t learnt_bytes_ = 0;  // in the arena

  int common_atoms_ = 0;
  int solvers_ = 1;
  int facts_told_ = 0;
  bool improving_ = false;
  std::vector<Lemma> lemmas_;
  std::vector<Lemma> deferred_;  // until this solver too looks only for improvements

  // Scratch.
  std::array<Literal, 2> pair_;
  std::vector<Literal> conflict_;
  std::vector<Literal> clause_;
  std::vector<Literal> core_;
  std::vector<int> marked_;
  std::vector<std::pair<int, int>> stack_;
  std::vector<std::int64_t> level_stamps_;
  std::int64_t stamp_ = 0;
};

}  // namespace berge::learning
