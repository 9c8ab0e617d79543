// A sum of one term for each variable, priced by how far it is from a range. Section 6 of the paper
// decomposes it into tables of partial sums; here they stay implicit.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "core/factor.hpp"

namespace berge {

using Sum = std::int64_t;

// No sum and no bound is larger in absolute value, so that four of them add without overflow.
inline constexpr Sum kMaxSum = Sum{1} << 60;

// The sums from `low` to `high`; empty if low > high.
struct SumRange {
  Sum low;
  Sum high;

  bool empty() const { return low > high; }
  SumRange operator&(SumRange other) const {
    return {std::max(low, other.low), std::min(high, other.high)};
  }
};

// Sums from `low` to `high` are free. One that is `gap` below costs under * gap, under * gap^2 or
// under, by the shape; likewise above. kExcluded turns this round: the one sum low = high costs
// `under`, and all others are free.
struct SumPenalty {
  enum class Shape { kLinear, kQuadratic, kConstant, kExcluded };

  Shape shape;
  Sum low;  // at most `high`; either may lie outside the sums that occur
  Sum high;
  Cost under;  // kForbidden on a hard side; 0 on a side that no sum reaches
  Cost over;
  Cost top;  // a price that reaches this is kForbidden

  Cost operator()(Sum sum) const;
  // The least price over a range of sums.
  Cost least(SumRange sums) const;
  // The sums that cost at most `budget`, 0 or more; a side without limit is -kMaxSum or kMaxSum.
  // Those of kExcluded are no range, so it gives all sums.
  SumRange within(Cost budget) const;
  // Whether every price is 0 or kForbidden.
  bool is_hard() const {
    return (under == 0 || is_forbidden(under)) && (over == 0 || is_forbidden(over));
  }
  // Whether each side has one rate, which may be forbidden.
  bool is_linear() const {
    return shape == Shape::kLinear || (is_hard() && shape != Shape::kExcluded);
  }
};

class Linear final : public Factor {
 public:
  // One term for each slot. The least term of each position must be 0.
  Linear(std::vector<int> scope, std::span<const int> sizes, std::vector<Sum> terms,
         SumPenalty penalty);

  std::span<const Sum> terms() const { return terms_; }
  std::span<const Sum> terms(int position) const {
    return terms().subspan(first_slot(position), size(position));
  }
  // The greatest sum of the positions before `boundary`.
  Sum reach(int boundary) const { return reach_[boundary]; }
  // Sums run from 0 to this.
  Sum span() const { return reach_.back(); }
  // The terms' greatest common divisor, or 1 if they are all 0.
  Sum stride() const { return stride_; }
  const SumPenalty& penalty() const { return penalty_; }

  Sum sum(std::span<const int> assignment) const;
  Cost cost(std::span<const int> assignment) const override { return penalty_(sum(assignment)); }
  // Exact if there are few partial sums, and otherwise once at most one variable is unfixed.
  std::unique_ptr<Marginals> marginals() const override;
  std::shared_ptr<const Chain> as_chain(std::int64_t max_arcs) const override;

 private:
  std::vector<Sum> terms_;
  std::vector<Sum> reach_;
  Sum stride_ = 0;
  SumPenalty penalty_;
};

// rate * count, or kForbidden if that reaches `top`. The rate may be forbidden; neither is
// negative.
inline Cost capped_product(Cost rate, Sum count, Cost top) {
  if (rate == 0 || count == 0) return 0;
  // The product in floats rules out overflow, and spares a division.
  if (static_cast<double>(rate) * static_cast<double>(count) >= 0x1p60) return kForbidden;
  return rate * count < top ? rate * count : kForbidden;
}

}  // namespace berge
