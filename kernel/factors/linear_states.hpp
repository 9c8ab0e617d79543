// The partial sums of a linear factor, as the states of a chain whose arcs need not be stored.
#pragma once

#include "factors/linear.hpp"

namespace berge {

// Far enough to either side the penalty changes at a fixed rate, which may be 0 or forbidden. A
// partial sum that can only end there is moved to the edge of a window, and pays the difference at
// once. States count strides.
class PartialSums {
 public:
  explicit PartialSums(const Linear& linear);

  const Linear& linear() const { return linear_; }
  Sum step(int position, int value) const {
    const Sum term = linear_.terms(position)[value];
    return linear_.stride() == 1 ? term : term / linear_.stride();
  }
  // The states after the positions before `boundary`. It is never empty.
  SumRange window(int boundary) const;
  // What `state` pays to move into a window.
  Cost toll(Sum state, SumRange window) const {
    const Cost top = linear_.penalty().top;
    return state < window.low
               ? capped_product(left_rate_, window.low - state, top)
               : capped_product(right_rate_, std::max<Sum>(0, state - window.high), top);
  }
  bool cuts_left() const { return is_forbidden(left_rate_); }
  bool cuts_right() const { return is_forbidden(right_rate_); }
  // What a state of the last window has still to pay.
  Cost price(Sum state) const { return linear_.penalty()(state * linear_.stride()); }
  // The size of one pass over all windows.
  double steps() const;

 private:
  const Linear& linear_;
  SumRange last_;
  Cost left_rate_;
  Cost right_rate_;
};

// Dynamic programming over every state of the windows.
std::unique_ptr<Marginals> exact_marginals(const PartialSums& sums);
// The states that lie on some allowed path, neighbours with the same future merged. Null if they
// take more than `max_arcs`, or if finding them takes twice as many.
std::shared_ptr<const Chain> chain_of(const PartialSums& sums, std::int64_t max_arcs);

}  // namespace berge
