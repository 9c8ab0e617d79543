#include "factors/linear_states.hpp"

#include "core/simd.hpp"
#include "factors/layered.hpp"

namespace berge {
namespace {

BERGE_VECTORISED void lower_to(Cost* __restrict to, const Cost* __restrict from, Cost weight,
                               Sum count) {
  for (Sum k = 0; k < count; ++k) to[k] = std::min(to[k], from[k] + weight);
}

BERGE_VECTORISED Cost least_pair(const Cost* first, const Cost* second, Sum count) {
  Cost best = kForbidden;
  for (Sum k = 0; k < count; ++k) best = std::min(best, first[k] + second[k]);
  return best;
}

class ExactMarginals final : public LayeredMarginals {
 public:
  explicit ExactMarginals(const PartialSums& sums) : LayeredMarginals(sums.linear()), sums_(sums) {
    std::size_t states = 0;
    for (int i = 0; i <= factor_.arity(); ++i) {
      const SumRange window = sums.window(i);
      boundaries_.push_back({window, states});
      states += window.high - window.low + 1;
    }
    prefix_.assign(states, 0);
    suffix_.assign(states, 0);
    const Boundary& last = boundaries_.back();
    for (Sum s = last.window.low; s <= last.window.high; ++s) suffix_[last.at(s)] = sums.price(s);
  }

 private:
  struct Boundary {
    SumRange window;
    std::size_t first;

    std::size_t at(Sum state) const { return first + (state - window.low); }
    Sum width() const { return window.high - window.low + 1; }
  };

  // The arcs that read `value`: one run of parallel arcs without toll, and others one by one.
  template <class Run, class Single>
  std::int64_t for_arcs(int i, int value, Run run, Single single) const {
    const Boundary &from = boundaries_[i], &to = boundaries_[i + 1];
    const Sum step = sums_.step(i, value);
    const SumRange inside = from.window & SumRange{to.window.low - step, to.window.high - step};
    std::int64_t work = 10;
    if (!inside.empty()) {
      run(from.at(inside.low), to.at(inside.low + step), inside.high - inside.low + 1);
      work += (inside.high - inside.low) / 2;
    }
    const auto moved = [&](SumRange sources, Sum target) {
      for (Sum s = sources.low; s <= sources.high; ++s, work += 3) {
        single(from.at(s), to.at(target), sums_.toll(s + step, to.window));
      }
    };
    if (!sums_.cuts_left())
      moved(from.window & SumRange{0, to.window.low - step - 1}, to.window.low);
    if (!sums_.cuts_right()) {
      moved(from.window & SumRange{to.window.high - step + 1, kMaxSum}, to.window.high);
    }
    return work;
  }

  template <bool kForward>
  std::int64_t relax(int i, Cost* messages) {
    const Boundary& target = boundaries_[i + kForward];
    std::fill_n(messages + target.first, target.width(), kForbidden);
    std::int64_t work = 8 + target.width() / 4;
    for (int a = 0; a < factor_.size(i); ++a) {
      const Cost weight = weights(i)[a];
      if (is_forbidden(weight)) continue;
      work += for_arcs(
          i, a,
          [&](std::size_t from, std::size_t to, Sum count) {
            lower_to(messages + (kForward ? to : from), messages + (kForward ? from : to), weight,
                     count);
          },
          [&](std::size_t from, std::size_t to, Cost toll) {
            Cost& message = messages[kForward ? to : from];
            message = std::min(message, messages[kForward ? from : to] + toll + weight);
          });
    }
    return work;
  }

  std::int64_t forward(int i) override { return relax<true>(i, prefix_.data()); }
  std::int64_t backward(int i) override { return relax<false>(i, suffix_.data()); }

  std::int64_t combine(int i, Cost* out) override {
    std::int64_t work = 8;
    for (int a = 0; a < factor_.size(i); ++a) {
      Cost best = kForbidden;
      if (!is_forbidden(weights(i)[a])) {
        work += for_arcs(
            i, a,
            [&](std::size_t from, std::size_t to, Sum count) {
              best = std::min(best, least_pair(&prefix_[from], &suffix_[to], count));
            },
            [&](std::size_t from, std::size_t to, Cost toll) {
              best = std::min(best, prefix_[from] + toll + suffix_[to]);
            });
      }
      out[a] = add(best, weights(i)[a]);
    }
    return work;
  }

  PartialSums sums_;
  std::vector<Boundary> boundaries_;
  std::vector<Cost> prefix_;
  std::vector<Cost> suffix_;
};

}  // namespace

PartialSums::PartialSums(const Linear& linear) : linear_(linear) {
  using Shape = SumPenalty::Shape;
  const SumPenalty& penalty = linear.penalty();
  const SumRange allowed = penalty.within(kForbidden);
  // Where one side's fixed rate begins, and that rate.
  const auto side = [&](Cost rate, Sum bound, Sum outwards, Sum limit) -> std::pair<Sum, Cost> {
    if (penalty.shape == Shape::kExcluded) return {bound + outwards, 0};
    if (rate == 0 || is_forbidden(rate) || penalty.shape == Shape::kLinear) return {bound, rate};
    if (penalty.shape == Shape::kConstant) return {bound + outwards, 0};
    return {limit, kForbidden};
  };
  auto [left, left_rate] = side(penalty.under, penalty.low, -1, allowed.low);
  auto [right, right_rate] = side(penalty.over, penalty.high, 1, allowed.high);
  if (penalty.shape != Shape::kExcluded) {
    // A free side reaches to the other end of the range.
    if (penalty.over == 0) right = penalty.low;
    if (penalty.under == 0) left = std::min(penalty.high, right);
  }
  const Sum stride = linear.stride();
  last_ = {std::clamp<Sum>(left, 0, linear.span()) / stride,
           (std::clamp<Sum>(right, 0, linear.span()) + stride - 1) / stride};
  left_rate_ = capped_product(left_rate, stride, penalty.top);
  right_rate_ = capped_product(right_rate, stride, penalty.top);
}

SumRange PartialSums::window(int boundary) const {
  const Sum before = linear_.reach(boundary) / linear_.stride();
  const Sum after = linear_.span() / linear_.stride() - before;
  return SumRange{0, before} & SumRange{last_.low - after, last_.high};
}

double PartialSums::steps() const {
  double steps = 0;
  for (int i = 0; i < linear_.arity(); ++i) {
    const SumRange states = window(i + 1), sources = window(i);
    steps +=
        (std::max(states.high - states.low, sources.high - sources.low) + 1.0) * linear_.size(i);
  }
  return steps;
}

std::unique_ptr<Marginals> exact_marginals(const PartialSums& sums) {
  return std::make_unique<ExactMarginals>(sums);
}

}  // namespace berge
