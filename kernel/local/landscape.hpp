// An assignment of a network of tables, with the cost of every change of one variable.
#pragma once

#include <span>
#include <vector>

#include "core/progress.hpp"

namespace berge::local {

struct Move {
  int variable;
  int value;
};

// It only proposes solutions, so a forbidden tuple may cost a finite penalty.
class Landscape {
 public:
  Landscape(const Problem& problem, Progress& progress);

  Cost penalty() const { return penalty_; }
  Cost total() const { return total_; }
  const std::vector<int>& assignment() const { return assignment_; }
  // What the unary cost and the tables of x would come to with each of its values.
  std::span<const Cost> costs(int x) const {
    return std::span(costs_).subspan(problem_.first_value(x), problem_.size(x));
  }
  bool has_hard_pairs(int x) const { return hard_pairs_[x] > 0; }

  void make(Move move);
  // Lists the best reply to `move` of each variable whose value a binary table would then forbid.
  // Returns the change in the total, which is exact unless the replies affect each other.
  Cost replies(Move move, std::vector<Move>& found) const;

 private:
  // A dense binary table as one of its variables sees it.
  struct Pair {
    const Cost* rows;  // one for each value of this variable
    int other;
    int size;
  };

  void add_slices(int f, int skipped);

  const Problem& problem_;
  Progress& progress_;
  Cost penalty_;
  Cost total_;
  std::vector<int> assignment_;
  std::vector<Cost> costs_;
  std::vector<std::vector<Pair>> pairs_;  // those that forbid some tuple come first
  std::vector<int> hard_pairs_;
  std::vector<std::vector<int>> others_;   // the remaining factors of each variable
  std::vector<std::vector<Cost>> slices_;  // what each of those adds to `costs_`, by slot
};

}  // namespace berge::local
