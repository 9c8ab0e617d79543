#include "factors/linear.hpp"

#include <cmath>
#include <numeric>
#include <stdexcept>

#include "factors/linear_relaxation.hpp"
#include "factors/linear_states.hpp"

namespace berge {
namespace {

using Shape = SumPenalty::Shape;

// Dynamic programming is used up to this many steps a slot, or this many a pass. A sum with two
// bounds is allowed more, because the relaxation says little about it.
constexpr double kExactStepsPerSlot = 80;
constexpr double kExactSteps = 1 << 12;
constexpr double kExactStepsWithTwoBounds = 1 << 16;

// The greatest gap that costs at most `budget`.
Sum widest_gap(Shape shape, Cost rate, Cost budget) {
  if (rate > budget) return 0;
  if (rate == 0 || shape == Shape::kConstant) return 2 * kMaxSum;
  const Sum steps = budget / rate;
  if (shape == Shape::kLinear) return steps;
  Sum gap = static_cast<Sum>(std::sqrt(static_cast<double>(steps))) + 1;
  while (gap * gap > steps) --gap;
  return gap;
}

}  // namespace

Cost SumPenalty::operator()(Sum sum) const {
  if (shape == Shape::kExcluded) return sum == low ? under : 0;
  if (low <= sum && sum <= high) return 0;
  const Cost rate = sum < low ? under : over;
  if (shape == Shape::kConstant) return rate;
  const Sum gap = sum < low ? low - sum : sum - high;
  const Cost price = capped_product(rate, gap, top);
  return shape == Shape::kLinear ? price : capped_product(price, gap, top);
}

Cost SumPenalty::least(SumRange sums) const {
  if (sums.empty()) return kForbidden;
  if (shape == Shape::kExcluded && sums.low < sums.high) return 0;
  return (*this)(std::clamp(low, sums.low, sums.high));
}

SumRange SumPenalty::within(Cost budget) const {
  if (shape == Shape::kExcluded) return {-kMaxSum, kMaxSum};
  budget = std::min(budget, top - 1);
  return SumRange{low - widest_gap(shape, under, budget), high + widest_gap(shape, over, budget)} &
         SumRange{-kMaxSum, kMaxSum};
}

Linear::Linear(std::vector<int> scope, std::span<const int> sizes, std::vector<Sum> terms,
               SumPenalty penalty)
    : Factor(std::move(scope), sizes), terms_(std::move(terms)), reach_{0}, penalty_(penalty) {
  if (arity() == 0 || terms_.size() != slots()) throw std::invalid_argument("one term a value");
  for (int i = 0; i < arity(); ++i) {
    if (size(i) == 0) throw std::invalid_argument("a domain is empty");
    const auto [least, most] = std::ranges::minmax(this->terms(i));
    if (least != 0 || most > kMaxSum - span())
      throw std::invalid_argument("a term is out of range");
    reach_.push_back(span() + most);
  }
  for (Sum term : terms_) stride_ = stride_ == 1 ? 1 : std::gcd(stride_, term);
  stride_ = std::max<Sum>(stride_, 1);
  if (penalty.low < -kMaxSum || penalty.low > penalty.high || penalty.high > kMaxSum ||
      penalty.under < 0 || penalty.over < 0 || penalty.top < 1 || penalty.top > kMaxTop) {
    throw std::invalid_argument("the penalty is out of range");
  }
  for (Cost* rate : {&penalty_.under, &penalty_.over}) {
    if (*rate >= penalty.top) *rate = kForbidden;
  }
}

Sum Linear::sum(std::span<const int> assignment) const {
  Sum total = 0;
  for (int i = 0; i < arity(); ++i) total += terms_[first_slot(i) + assignment[scope()[i]]];
  return total;
}

std::unique_ptr<Marginals> Linear::marginals() const {
  const PartialSums sums(*this);
  const double most = penalty_.under && penalty_.over ? kExactStepsWithTwoBounds : kExactSteps;
  const bool few = sums.steps() <= std::max(most, kExactStepsPerSlot * slots());
  return few ? exact_marginals(sums) : relaxed_marginals(*this);
}

std::shared_ptr<const Chain> Linear::as_chain(std::int64_t max_arcs) const {
  return chain_of(PartialSums(*this), max_arcs);
}

}  // namespace berge
