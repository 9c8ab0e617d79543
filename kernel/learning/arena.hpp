// Long clauses, end to end in one array: a short header, then the literals.
#pragma once

#include <span>
#include <vector>

#include "learning/literal.hpp"

namespace berge::learning {

// A view, valid until the arena grows. The first two literals are watched.
class Clause {
 public:
  static constexpr int kHeader = 3;

  explicit Clause(int* words) : words_(words) {}

  int size() const { return words_[0]; }
  // The number of decision levels that a learnt clause spans (LBD); 0 for a clause of the problem.
  int& glue() const { return words_[1]; }
  // How many more reductions the clause survives unused.
  int& lives() const { return words_[2]; }
  Literal* begin() const { return words_ + kHeader; }
  Literal* end() const { return begin() + size(); }
  std::span<const Literal> literals() const { return {begin(), end()}; }

 private:
  int* words_;
};

class Arena {
 public:
  int add(std::span<const Literal> literals, int glue, int lives) {
    const int place = end();
    words_.insert(words_.end(), {static_cast<int>(literals.size()), glue, lives});
    words_.insert(words_.end(), literals.begin(), literals.end());
    return place;
  }

  Clause operator[](int place) { return Clause(&words_[place]); }
  int next(int place) const { return place + Clause::kHeader + words_[place]; }
  int end() const { return words_.size(); }

 private:
  std::vector<int> words_;
};

}  // namespace berge::learning
