// Probing on the states of hard chains. Assuming a state fixes a whole stretch of variables, so it
// fails far more often than assuming a value does. Where single trials stall, those that came
// closest to failing are probed again from within.
#pragma once

#include <map>

#include "core/progress.hpp"
#include "learning/reach.hpp"
#include "learning/sat.hpp"

namespace berge::learning {

class Lookahead {
 public:
  Lookahead(const Problem& problem, Progress& progress);

  const Reach& reach() const { return reach_; }
  bool is_refuted() const { return refuted_; }

  // It works on credit, and earns more with each state that it removes.
  void grant(std::int64_t work) { credit_ += work; }
  bool is_active() const { return credit_ > 0 && !exhausted_ && !refuted_; }
  void run(std::int64_t until);

  // Ties the live bits of a word, in order, to these literals.
  void link(int word, std::span<const Literal> literals);
  // Makes what either side has removed known to the other.
  void exchange(Sat& sat);

 private:
  struct Trial {
    int word;
    Word bit;
    int fixed;  // the variables that it narrowed
  };
  struct Link {
    int word;
    Literal literal;
    Word bit;
  };
  // The states that need no trial, because one that passed led to them.
  class Cleared {
   public:
    explicit Cleared(int words) : entries_(words) {}
    Word operator[](int word) const { return entries_[word].era == era_ ? entries_[word].bits : 0; }
    void add(int word, Word bit) { entries_[word] = {(*this)[word] | bit, era_}; }
    void reset() { ++era_; }

   private:
    struct Entry {
      Word bits = 0;
      std::int64_t era = 0;
    };
    std::vector<Entry> entries_;
    std::int64_t era_ = 0;
  };

  // A live bit of the word that is not cleared, or 0; also 0 if it is the last.
  Word untried(int word, const Cleared& cleared) const;
  // Tries a bit and takes it back. Returns the number of variables narrowed, or -1 if it failed.
  int attempt(int word, Word bit, Cleared& cleared);
  void remove(int word, Word bit);
  void sweep(int word);
  bool survives_from_within(const Trial& trial);
  void end_sweep();
  void end_round();
  void audit();

  const Problem& problem_;
  Progress& progress_;
  Reach reach_;
  std::vector<Link> links_;
  bool refuted_;
  bool exhausted_ = false;
  std::int64_t credit_;

  // A round sweeps the boundaries, then looks deeper into the best of the trials that passed.
  int next_word_ = 0;
  std::vector<Trial> trials_;
  std::int64_t round_work_ = 0;
  std::int64_t deep_work_ = 0;                     // what is left for looking deeper
  std::int64_t removals_ = 0;                      // in this round
  std::map<std::pair<int, Word>, int> survivals_;  // of deeper looks, by state
  Cleared cleared_;
  Cleared cleared_within_;
};

}  // namespace berge::learning
