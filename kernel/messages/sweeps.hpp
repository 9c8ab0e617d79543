// Sequential tree-reweighted message passing (Kolmogorov, 2006) in integers. At each variable a
// sweep draws the least costs out of its tables, moves their minimum to the bound, removes the
// values that pass the gap, and lends the rest in equal shares to the tables that lie ahead. These
// are projections and extensions, so the bound is valid at every step.
#pragma once

#include <span>
#include <vector>

#include "bounds/decision.hpp"
#include "core/simd.hpp"
#include "messages/layout.hpp"

namespace berge::messages {

template <class Word>
class Sweeps {
 public:
  Sweeps(const Problem& problem, int shift, Progress& progress);

  // One sweep, in the opposite direction to the last. False if the bound passes `cutoff`.
  bool sweep(Word cutoff);
  void apply(const Decision& decision);

  Word bound() const { return level_.bound; }
  // In the order of the sweeps. A variable is settled once it was visited with a single value.
  std::span<const int> unsettled() const {
    return std::span(orders_).subspan(level_.first_unsettled, level_.unsettled);
  }
  std::span<const int> values(int x) const {
    return std::span(values_).subspan(standing_[x].first_value, standing_[x].size);
  }
  // As of the last visit: the cheapest value, and how much dearer the others are in all.
  int best(int x) const { return standing_[x].best; }
  float regret(int x) const { return standing_[x].regret; }
  // The interaction of x with the unsettled variables.
  float strength(int x) const { return standing_[x].strength; }

  // Checkpoints are numbered from 0, which is the root. Restoring one ends the later ones.
  int checkpoint();
  void restore(int checkpoint);
  void forget();

 private:
  using Pair = Layout<Word>::Pair;
  using Wide = Layout<Word>::Wide;

  // The values and tables of a variable are sparse sets, so their sizes alone are restored.
  struct Standing {
    int first_value;
    int size;
    int first_pair;
    int last_pair;
    int last_wide;
    int seen;  // how many variables were settled at the last visit
    int best;
    float regret;
    float strength;
    bool settled;
    bool is_boolean;
  };
  struct Saved {
    int variable;
    Standing standing;
  };
  struct Level {
    Word bound = 0;
    bool forwards = true;
    int first_unsettled = 0;
    int unsettled = 0;
    int settled = 0;
    std::size_t saved = 0;
    std::size_t saved_words = 0;
  };
  // A row of a table, and what the other variables have lent to it.
  struct Tuple {
    int row;
    Word loans;
  };

  void save(int x);
  // On a member of a template, GCC ignores the attribute unless the declaration has it too.
  BERGE_VECTORISED bool visit(int x, Word cutoff);
  template <int kLanes, int kVectors>
  bool visit(int x, Word cutoff);
  template <int kLanes, int kVectors>
  void draw(const Pair* first, const Pair* last, int width, int offset, Word* costs);
  void draw_boolean(const Pair& pair, Word* costs);
  template <int kLanes>
  void draw(const Wide& wide, int width, Word* costs);
  template <int kLanes>
  int draw_wides(int x, Word* costs);
  void drop_pairs(int x);
  bool prune(Standing& standing, Word* costs, Word cutoff);

  const Problem& problem_;
  Progress& progress_;
  Layout<Word> layout_;
  std::vector<Standing> standing_;
  std::vector<int> values_;
  std::vector<int> orders_;  // the unsettled variables of each level, one list after another
  Level level_;
  std::int64_t work_ = 0;

  std::vector<Level> checkpoints_;
  std::vector<Saved> saved_;
  std::vector<Word> saved_words_;
  std::vector<std::int64_t> saved_in_;  // the epoch
  std::int64_t epoch_ = 0;

  std::vector<Word> shares_;
  std::vector<Tuple> tuples_;
  std::vector<int> borrowers_;  // the messages of a variable's wide tables that lie ahead
};

}  // namespace berge::messages
