// The problem as reformulated so far: domains, unary costs, the constant w∅, and the cost shifted
// out of each slot of each factor (the paper's Δ). For every assignment within the domains,
//   constant + Σ unary + Σ (factor's cost - its shifts)
// is the assignment's cost, and no term is negative. So the constant is a lower bound.
#pragma once

#include <span>
#include <vector>

#include "core/problem.hpp"
#include "core/trail.hpp"

namespace berge {

class Network {
 public:
  // What happened to a variable since it was last taken from the list of changes.
  struct Change {
    int variable;
    bool shrank;  // else a unary cost rose, and no more
  };

  explicit Network(const Problem& problem);

  const Problem& problem() const { return problem_; }
  Cost constant() const { return constant_; }
  int size(int x) const { return size_[x]; }
  bool contains(int x, int a) const { return !is_forbidden(unary(x)[a]); }
  // A removed value costs kForbidden.
  const Cost* unary(int x) const { return &unary_[problem_.first_value(x)]; }
  const Cost* shifts(int f, int position) const { return &shift_[slot(f, position)]; }
  // The variables that have several values left, and how many of them a factor has.
  std::span<const int> unfixed() const { return std::span(variables_).first(unfixed_); }
  int unfixed(int f) const { return unfixed_in_[f]; }
  // A value of least unary cost.
  int cheapest(int x) const;

  // No shift of the factor may pass this, in absolute value; it keeps all sums within 64 bits.
  Cost shift_limit(int f) const { return shift_limit_[f]; }
  // Algorithm 1: moves `amount` from the factor to the value, or back if it is negative. The caller
  // answers for no cost ending negative and for the shift limit. A value that reaches top goes.
  void project(int f, int position, int a, Cost amount);
  // Moves the least unary cost of x to the constant, which is forbidden if x has no value left.
  void project_unary(int x);
  // The opposite: moves `amount` from the constant to every value of x.
  void extend_constant(int x, Cost amount);
  void remove(int x, int a);
  // Removes the values of x whose unary cost is above `slack`.
  void prune(int x, Cost slack) {
    if (most_[x] > slack) remove_above(x, slack);
  }

  bool has_changes() const { return !changed_.empty(); }
  Change take_change();

  Trail& trail() { return trail_; }
  // Also empties the list of changes.
  void undo(Trail::Mark mark);

 private:
  enum Event : char { kNothing = 0, kRose = 1, kShrank = 2 };

  std::size_t slot(int f, int position) const {
    return first_shift_[f] + problem_.factor(f).first_slot(position);
  }
  void note(int x, Event event) {
    if (events_[x] == kNothing) changed_.push_back(x);
    events_[x] = std::max(events_[x], event);
  }
  void remove_above(int x, Cost slack);
  void fix(int x);

  const Problem& problem_;
  Trail trail_;
  Cost constant_;
  std::vector<Cost> unary_;
  std::vector<Cost> most_;  // at least the largest unary cost of each variable
  std::vector<int> size_;
  std::vector<std::size_t> first_shift_;
  std::vector<Cost> shift_;
  std::vector<Cost> shift_limit_;
  // A sparse set: the unfixed variables come first.
  std::vector<int> variables_;
  std::vector<int> place_;
  int unfixed_;
  std::vector<int> unfixed_in_;
  std::vector<Event> events_;
  std::vector<int> changed_;
};

}  // namespace berge
