// Probing on the states of hard chains. Assuming a state fixes a whole stretch of variables, so it
// fails far more often than assuming a value does. Where single trials stall, those that came
// closest to failing are probed again from within.
#pragma once

#include <atomic>
#include <map>
#include <mutex>
#include <optional>

#include "core/progress.hpp"
#include "learning/reach.hpp"
#include "learning/sat.hpp"

namespace berge::learning {

class Lookahead {
 public:
  // What the lookaheads of several threads have in common. They divide each sweep among them.
  struct Common {
    std::atomic<int> members = 0;
    std::atomic<std::int64_t> swept = 0;  // words, counted on from sweep to sweep
    std::mutex mutex;                     // for the rest
    std::vector<Word> live;
    std::int64_t removals = 0;
    std::map<std::pair<int, Word>, int> survivals;  // of deeper looks, by state
    std::optional<std::vector<Word>> encoded;
  };

  Lookahead(const Problem& problem, Progress& progress, Common& common);

  const Reach& reach() const { return reach_; }
  bool is_refuted() const { return refuted_; }

  // It works on credit, and earns more with each state that it removes.
  void grant(std::int64_t work) { credit_ += work; }
  bool is_active() const { return credit_ > 0 && !exhausted_ && !refuted_; }
  void run(std::int64_t until);

  // Goes back to the words that the first to call this had, so that all encode the same clauses.
  void agree_on_encoding();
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
  int claim_word();
  void sweep(int word);
  bool survives_from_within(const Trial& trial);
  void end_sweep();
  void end_round();
  void publish();
  void trade();
  void audit();

  const Problem& problem_;
  Progress& progress_;
  Common& common_;
  Reach reach_;
  std::vector<Link> links_;
  bool refuted_;
  bool exhausted_ = false;
  std::int64_t credit_;

  // A round sweeps the boundaries, then looks deeper into the best of the trials that passed.
  int words_left_ = 0;
  std::int64_t next_word_ = 0;  // of those claimed, which end at the next
  std::int64_t claimed_ = 0;
  std::vector<Trial> trials_;
  std::int64_t round_work_ = 0;
  std::int64_t deep_work_ = 0;  // what is left for looking deeper
  std::int64_t removals_ = 0;   // in this round
  bool heard_ = false;          // of another thread's removal, in this round
  std::int64_t untold_ = 0;     // removals
  std::int64_t known_ = 0;      // of the common ones
  std::int64_t next_trade_ = 0;
  Cleared cleared_;
  Cleared cleared_within_;
};

}  // namespace berge::learning
