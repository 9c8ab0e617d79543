// A network of small dense tables, laid out for sweeps of messages. Each table is copied once for
// each of its variables, in rows over that variable's values that fill whole vector registers.
#pragma once

#include <cstdint>
#include <map>
#include <vector>

#include "core/progress.hpp"
#include "factors/dense_table.hpp"

namespace berge::messages {

// Sums of messages over more variables could overflow.
inline constexpr int kWidestTable = 6;

// The length of a row for so many values.
constexpr int padded(int size) {
  return size <= 2 ? 2 : size <= 4 ? 4 : size <= 8 ? 8 : (size + 15) / 16 * 16;
}

// Words are unsigned, so that messages may drift and wrap: only their differences are read.
template <class Word>
struct Layout {
  // A table's costs are cut off here, which is above the gap.
  static constexpr Word kCeiling = Word{1} << (8 * sizeof(Word) - 5);

  // A binary table as one of its variables sees it. A message is a row of `state`: what the
  // variable has lent to the table, less what it has drawn.
  struct Pair {
    const Word* rows;  // one for each value of the other variable
    int other;
    int message;
    int other_message;
    float strength;  // how much the two variables interact
  };
  // Another variable of a wider table.
  struct Member {
    int variable;
    int message;
    int stride;
    std::uint32_t inert;  // a bit for each of its first values with which the table costs nothing
  };
  struct Wide {
    const Word* rows;  // one for each tuple of the members
    int message;
    int first_member;
    int members;
    float strength;
    bool has_escape;  // whether this variable has such a value too
  };
  // Its unary costs and its messages are consecutive rows.
  struct Variable {
    int width;
    int first_word;
    int words;
    int first_pair;
    int first_later_pair;  // the pairs with variables that a forward sweep visits later
    int last_pair;
    int first_wide;
    int last_wide;
  };

  // Costs lose their last `shift` bits, which can only lower a bound.
  Layout(const Problem& problem, int shift, Progress& progress);

  std::vector<Variable> variables;
  std::vector<Pair> pairs;
  std::vector<Wide> wides;
  std::vector<Member> members;
  std::vector<Word> state;

 private:
  struct Copy {
    std::vector<Word> rows;
    float strength;
    std::uint32_t inert;
  };

  Word scaled(Cost cost) const { return std::min<Cost>(cost >> shift_, kCeiling); }
  const Copy& copy(const Cells& cells, int position, Progress& progress);

  int shift_;
  std::map<std::pair<const Cells*, int>, Copy> copies_;
};

}  // namespace berge::messages
