// Arc consistency on hard chains, a machine word at a time. A word holds the live states of a
// boundary, or the live values of a variable. Arcs of one value that move by the same number of
// states form a diagonal, and a rotation follows them all at once.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/problem.hpp"
#include "factors/chain.hpp"

namespace berge::learning {

using Word = std::uint64_t;

// The factor as a chain, if it is one and all its arcs are free.
const Chain* hard_chain(const Factor& factor);

class Reach {
 public:
  struct Change {
    int word;
    Word before;
  };

  // Takes the hard chains whose boundaries and domains fit in a word.
  explicit Reach(const Problem& problem);

  // The words of the boundaries come first, chain after chain; those of the variables follow.
  int boundaries() const { return steps_.size(); }
  int words() const { return words_.size(); }
  // -1 for a factor that is not held.
  int first_word(int factor) const { return first_word_[factor]; }
  // -1 for a variable of no chain that is held.
  int variable_word(int variable) const { return variable_word_[variable]; }
  Word operator[](int word) const { return words_[word]; }

  // Each of these propagates, and returns false if a word empties.
  bool establish();
  bool keep(int word, Word bits);

  std::span<const Change> changes() const { return {trail_.data(), changes_}; }
  void undo(std::size_t changes);
  void commit() { changes_ = 0; }
  const std::vector<Word>& all_words() const { return words_; }
  // Takes over the words of another one on the same problem. Nothing is left to undo.
  void assign(const std::vector<Word>& words) { words_ = words, changes_ = 0; }
  // The work done since the last call.
  std::int64_t take_work();

  // Whether all the variables of a chain are fixed.
  bool is_decided(int factor) const;
  // What is left of a chain. Its states keep their order.
  Chain trimmed(int factor) const;

 private:
  struct Diagonal {
    Word sources;
    Word value;  // its bit
    int rotation;
  };
  // The layer after a boundary.
  struct Step {
    int first_diagonal;
    int diagonals;
    int variable;
  };

  // The boundaries before the layers that read a variable, given by its word.
  std::span<const int> readers(int word) const {
    const int* first = &first_reader_[word - boundaries()];
    return {readers_.data() + first[0], readers_.data() + first[1]};
  }
  void add_chain(const Chain& chain);
  bool propagate();

  const Problem& problem_;
  std::vector<int> first_word_;
  std::vector<int> variable_word_;
  std::vector<Step> steps_;
  std::vector<Diagonal> diagonals_;
  std::vector<int> first_reader_{0};
  std::vector<int> readers_;

  std::vector<Word> words_;
  std::vector<Change> trail_;
  std::size_t changes_ = 0;
  std::vector<int> queue_;
  std::int64_t visits_ = 0;
};

}  // namespace berge::learning
