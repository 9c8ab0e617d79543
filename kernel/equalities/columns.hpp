// A system as an integer program: rows * y = targets, with each y[j] from 0 to bounds[j].
#pragma once

#include "equalities/system.hpp"

namespace berge::equalities {

// An unknown whose terms are multiples of one column takes that column. Any other takes one 0/1
// column for each choice, and a row that picks one of them.
class Columns {
 public:
  // Nothing if that takes more than `most` columns.
  static std::optional<Columns> of(const EqualitySystem& system, int most);

  int size() const { return bounds.size(); }
  // False if the point, which satisfies the rows, stands for no choices.
  bool decode(std::span<const Sum> point, std::vector<int>& choices) const;

  std::vector<std::vector<Sum>> rows;
  std::vector<Sum> targets;
  std::vector<Sum> bounds;
  // No solution costs less than constant + prices * y, rounding aside.
  std::vector<double> prices;
  double constant = 0;

 private:
  // The columns of one unknown.
  struct Block {
    int first;
    int count;
    std::vector<int> choice_at;  // of each multiple, or -1; empty for 0/1 columns
  };

  void add_column(std::span<const Sum> terms, Sum bound, double price);
  bool add_multiples(const EqualitySystem::Unknown& unknown);
  void add_indicators(const EqualitySystem::Unknown& unknown);

  std::vector<Block> blocks_;
};

}  // namespace berge::equalities
