#include "factors/linear_relaxation.hpp"

#include <array>
#include <cmath>
#include <numeric>

namespace berge {
namespace {

using Shape = SumPenalty::Shape;

// Two unfixed variables are enumerated if they have at most this many pairs of values.
constexpr std::int64_t kFewPairs = 1024;
// In one sweep, removals prompt at most this many new rates.
constexpr int kRatesPerSweep = 16;

// A number mantissa / 2^shift, by which sums are multiplied exactly.
class Rate {
 public:
  Rate() = default;
  // Near `wanted`, but no product with a sum up to `span` passes 2^57.
  Rate(double wanted, Sum span) {
    const double limit = 0x1p57 / (span + 1.0);
    wanted = std::clamp(wanted, -limit, limit);
    int exponent = 0;
    std::frexp(wanted, &exponent);
    shift_ = std::clamp(kBits - exponent, 0, 3 * kBits);
    mantissa_ = std::llround(std::ldexp(wanted, shift_));
  }

  double value() const { return std::ldexp(static_cast<double>(mantissa_), -shift_); }
  // Rounded down.
  Cost times(Sum sum) const {
    if (shift_ == 0) return mantissa_ * sum;
    const Cost high = (sum >> kBits) * mantissa_, low = (sum & ((1 << kBits) - 1)) * mantissa_;
    if (shift_ >= kBits) return (high + (low >> kBits)) >> (shift_ - kBits);
    return high * (Cost{1} << (kBits - shift_)) + (low >> shift_);
  }

 private:
  static constexpr int kBits = 30;

  Cost mantissa_ = 0;
  int shift_ = 0;
};

// What is known of one position, or added up over several.
struct Summary {
  Sum low = 0;  // of the terms
  Sum high = 0;
  Cost plain = 0;  // the least weight
  Cost rated = 0;  // the least weight + rate * term
  int unfixed = 0;
  Sum whereabouts = 0;  // the unfixed positions, added up: if there is one, this is it

  void add(const Summary& other, int sign) {
    low += sign * other.low, high += sign * other.high;
    plain += sign * other.plain, rated += sign * other.rated;
    unfixed += sign * other.unfixed, whereabouts += sign * other.whereabouts;
  }
};

class RelaxedMarginals final : public Marginals {
 public:
  explicit RelaxedMarginals(const Linear& linear)
      : Marginals(linear),
        linear_(linear),
        penalty_(linear.penalty()),
        allowed_(penalty_.within(kForbidden)),
        by_term_(linear.slots()),
        summaries_(linear.arity()) {
    for (int i = 0; i < linear.arity(); ++i) {
      const auto values = std::span(by_term_).subspan(linear.first_slot(i), linear.size(i));
      std::iota(values.begin(), values.end(), 0);
      std::ranges::stable_sort(values, {}, [&](int a) { return linear.terms(i)[a]; });
    }
  }

  std::int64_t least(int position, Cost floor, Cost* out) override {
    std::int64_t work = update();
    asked_ = position;
    const int size = linear_.size(position);
    std::fill_n(out, size, kForbidden);
    if (hopeless_) return work + size;

    Summary rest = total_;
    rest.add(summaries_[position], -1);
    const int other = rest.unfixed == 1 ? rest.whereabouts : -1;
    const bool enumerable = other >= 0 && (!summaries_[position].unfixed ||
                                           std::int64_t{size} * linear_.size(other) <= kFewPairs);
    if (enumerable) rest.add(summaries_[other], -1);
    for (int a = 0; a < size; ++a) {
      const Cost weight = weights(position)[a];
      if (is_forbidden(weight)) continue;
      const Sum term = linear_.terms(position)[a];
      const Cost plain = rest.plain + weight;
      const Cost bound = enumerable ? best_with(other, rest.low + term, plain)
                                    : bound_of({rest.low + term, rest.high + term}, plain,
                                               rest.rated + weight + rate_.times(term));
      out[a] = std::max(floor, saturate(bound));
      work += enumerable ? 5 * linear_.size(other) : 25;
    }
    return work + size + 10;
  }

 private:
  // A piece of the lower convex hull of one position's (term, weight) points.
  struct Segment {
    double slope;
    Sum length;
  };

  // A sweep changes only the position that it last asked about, and keeps the rate: it then hands
  // out the reduced costs of one dual solution, in linear time.
  std::int64_t update() {
    const int first = first_changed_, last = last_changed_;
    forget_changes();
    if (first > last) return 0;
    if (!hopeless_ && first == last && first == asked_) {
      const Summary old = summaries_[first];
      total_.add(old, -1);
      include(first);
      removals_ += old.low != summaries_[first].low || old.high != summaries_[first].high;
      if (removals_ * kRatesPerSweep < linear_.arity()) return 10 + 4 * linear_.size(first);
    }
    rate_ = Rate(best_rate(), linear_.span());
    total_ = {}, hopeless_ = false, removals_ = 0;
    for (int i = 0; i < linear_.arity() && !hopeless_; ++i) include(i);
    return 20 * linear_.arity() + 6 * linear_.slots() + 50 * segments_.size();
  }

  void include(int i) {
    Summary summary{kMaxSum, 0, kForbidden, kForbidden};
    int live = 0;
    for (int a = 0; a < linear_.size(i); ++a) {
      const Cost weight = weights(i)[a];
      if (is_forbidden(weight)) continue;
      const Sum term = linear_.terms(i)[a];
      summary.low = std::min(summary.low, term), summary.high = std::max(summary.high, term);
      summary.plain = std::min(summary.plain, weight);
      summary.rated = std::min(summary.rated, weight + rate_.times(term));
      ++live;
    }
    if (live > 1) summary.unfixed = 1, summary.whereabouts = i;
    total_.add(summaries_[i] = summary, 1);
    // Negative weights cannot bring such a total back, and adding to it could overflow.
    hopeless_ = live == 0 || total_.plain >= kForbidden;
  }

  // The least total when `other` is the last to choose.
  Cost best_with(int other, Sum sum, Cost plain) const {
    Cost best = kForbidden;
    for (int b = 0; b < linear_.size(other); ++b) {
      const Cost weight = weights(other)[b];
      if (is_forbidden(weight)) continue;
      best = std::min(best, plain + weight + penalty_(sum + linear_.terms(other)[b]));
    }
    return best;
  }

  // The sums under, within and over the free range are bounded apart, each by its better rate.
  Cost bound_of(SumRange sums, Cost plain, Cost rated) const {
    sums = sums & allowed_;
    const std::array<SumRange, 3> pieces{{{-kMaxSum, penalty_.low - 1},
                                          {penalty_.low, penalty_.high},
                                          {penalty_.high + 1, kMaxSum}}};
    Cost best = kForbidden;
    for (int k = 0; k < 3; ++k) {
      const SumRange piece = sums & pieces[k];
      if (piece.empty()) continue;
      const Cost at_low = penalty_(piece.low), at_high = penalty_(piece.high);
      Cost net = std::min(at_low + rate_.times(-piece.low), at_high + rate_.times(-piece.high));
      if (penalty_.shape == Shape::kQuadratic && k != 1) net = std::min(net, at_vertex(piece));
      best = std::min(best, std::max(plain + std::min(at_low, at_high), rated + net));
    }
    return best;
  }

  // The least of penalty(sum) - rate * sum near the vertex of one side's parabola. An allowed gap
  // is below 2^30, so floats place the vertex to well within one step.
  Cost at_vertex(SumRange piece) const {
    const bool under = piece.high < penalty_.low;
    const Cost steepness = under ? penalty_.under : penalty_.over;
    if (steepness == 0) return kForbidden;
    const double offset = std::clamp(rate_.value() / (2.0 * steepness), -0x1p31, 0x1p31);
    const Sum vertex = (under ? penalty_.low : penalty_.high) + std::llround(offset);
    Cost best = kForbidden;
    for (Sum near : {vertex - 1, vertex, vertex + 1}) {
      const Sum sum = std::clamp(near, piece.low, piece.high);
      best = std::min(best, penalty_(sum) + rate_.times(-sum));
    }
    return best;
  }

  // From each position's cheapest value, buys the cheapest steps towards the free range for as long
  // as they pay. The rate is the price of the last.
  double best_rate() {
    segments_.clear();
    if (penalty_.shape == Shape::kExcluded) return 0;
    Sum sum = 0;
    for (int i = 0; i < linear_.arity(); ++i) sum += linear_.terms(i)[cheapest(i)];
    if (penalty_.low <= sum && sum <= penalty_.high) return 0;
    const bool upwards = sum < penalty_.low;
    for (int i = 0; i < linear_.arity(); ++i) add_hull(i, upwards);
    std::ranges::sort(segments_, {}, &Segment::slope);

    const double weight = upwards ? penalty_.under : penalty_.over;
    Sum gap = upwards ? penalty_.low - sum : sum - penalty_.high;
    double rate = 0;
    for (const Segment& segment : segments_) {
      const double saving = penalty_.shape == Shape::kLinear      ? weight
                            : penalty_.shape == Shape::kQuadratic ? 2 * weight * gap
                                                                  : segment.slope;
      rate = std::max(rate, std::min(saving, segment.slope));
      if (saving < segment.slope || (gap -= segment.length) <= 0) break;
    }
    return upwards ? -rate : rate;
  }

  int cheapest(int i) const {
    return std::min_element(weights(i), weights(i) + linear_.size(i)) - weights(i);
  }

  void add_hull(int i, bool upwards) {
    const auto terms = linear_.terms(i);
    const int* values = &by_term_[linear_.first_slot(i)];
    const std::size_t first = segments_.size();
    int previous = cheapest(i);
    for (int k = 0, size = terms.size(); k < size; ++k) {
      const int a = values[upwards ? k : size - 1 - k];
      Sum length = upwards ? terms[a] - terms[previous] : terms[previous] - terms[a];
      double rise = weights(i)[a] - weights(i)[previous];
      if (is_forbidden(weights(i)[a]) || length < 0 || (length == 0 && rise >= 0)) continue;
      for (; segments_.size() > first && segments_.back().slope * length >= rise;
           segments_.pop_back()) {
        rise += segments_.back().slope * segments_.back().length;
        length += segments_.back().length;
      }
      segments_.push_back({rise / length, length});
      previous = a;
    }
  }

  const Linear& linear_;
  const SumPenalty& penalty_;
  SumRange allowed_;
  std::vector<int> by_term_;  // each position's values, by increasing term
  std::vector<Summary> summaries_;
  Summary total_;
  bool hopeless_ = true;
  Rate rate_;
  int asked_ = -1;
  int removals_ = 0;
  std::vector<Segment> segments_;
};

}  // namespace

std::unique_ptr<Marginals> relaxed_marginals(const Linear& linear) {
  return std::make_unique<RelaxedMarginals>(linear);
}

}  // namespace berge
