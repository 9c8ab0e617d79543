// The problem's variables as literals: one for each value, of which exactly one is true.
#pragma once

#include "learning/sat.hpp"

namespace berge::learning {

class Domains {
 public:
  Domains(const Problem& problem, Sat& sat, const Progress& progress);

  const Problem& problem() const { return problem_; }
  Sat& sat() const { return sat_; }
  const int* witness() const { return progress_.witness(); }

  Literal literal(int variable, int value) const {
    return literals_[problem_.first_value(variable) + value];
  }
  std::span<const Literal> literals(int variable) const {
    return std::span(literals_).subspan(problem_.first_value(variable), problem_.size(variable));
  }
  // The first value that is left.
  int value(int variable) const;
  // An assignment that has the first values left for these variables, valid until the next call.
  const std::vector<int>& read(std::span<const int> variables);
  const std::vector<int>& read_all();
  // The cost of the first values that are left.
  Cost cost(const Factor& factor);
  // 0 if there is no witness.
  Cost witness_cost(const Factor& factor) const;

  // The quantity `heights[value]`, which is not negative. Values of forbidden height are left out.
  Ladder ladder(int variable, std::span<const Cost> heights);
  // New rungs at these increasing heights, for a quantity that is `in_witness` in the witness.
  Ladder new_ladder(std::span<const Cost> heights, Cost in_witness);

 private:
  void add_variable(int variable);

  const Problem& problem_;
  Sat& sat_;
  const Progress& progress_;
  std::vector<Literal> literals_;
  std::vector<int> assignment_;
};

}  // namespace berge::learning
