#include "dual/smoothed.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace berge::dual {
namespace {

// No probability is less, which keeps products of them from turning into slow denormals.
constexpr float kTiny = 1e-12f;
// Added to a variance, so that a value that is all but certain still moves by finite steps.
constexpr float kLeastVariance = 0.1f;

BERGE_INLINE float lesser(float x, float y) { return x < y ? x : y; }
BERGE_INLINE float greater(float x, float y) { return x > y ? x : y; }

}  // namespace

// The inner loops, for W lanes.
struct Passes {
  // How far a row's multiplier may move, down and up, before it is dearer than the penalty.
  BERGE_INLINE static float floor(const Row& row) { return -row.under - row.multiplier; }
  BERGE_INLINE static float ceiling(const Row& row) { return row.over - row.multiplier; }

  template <int W>
  BERGE_INLINE static void weigh(SmoothedDual& dual, float* x, float* gain) {
    const Relaxation& relaxation = *dual.relaxation_;
    float* slots = dual.slots_.data();
    std::fill_n(slots, relaxation.slot_choice.size() * W, 0.0f);
    for (const auto& [plus, minus] : dual.pairs_) {
      BERGE_EACH(l, W) slots[plus * W + l] = x[l], slots[minus * W + l] = -x[l];
      x += W;
    }
    for (int slot : dual.grouped_) {
      BERGE_EACH(l, W) slots[slot * W + l] = x[l];
      x += W;
    }
    for (const Row& row : relaxation.rows) {
      const float low = floor(row), high = ceiling(row), target = row.target;
      float step[W];
      BERGE_EACH(l, W) {
        step[l] = x[l] = lesser(greater(x[l], low), high);
        gain[l] -= step[l] * target;
      }
      for (int t = row.first_term; t < row.first_term + row.terms; ++t) {
        const auto [slot, amount] = dual.terms_[t];
        BERGE_EACH(l, W) slots[slot * W + l] += step[l] * amount;
      }
      x += W;
    }
    for (const auto& [lane, choice] : dual.removed_) {
      for (int slot : relaxation.copies(choice)) slots[slot * W + lane] = dual.kInfinite;
    }
  }

  // Leaves each gate's value in `values`, and the share of its second sum in `shares`.
  template <int W, bool Sharp>
  BERGE_INLINE static void forward(SmoothedDual& dual, const Circuit& circuit, float temperature,
                                   float* gain) {
    float* values = dual.values_.data();
    BERGE_EACH(l, W) values[kZero * W + l] = 0, values[kNever * W + l] = dual.kInfinite;
    std::copy_n(dual.slots_.data() + circuit.first_slot * W, circuit.slots * W,
                values + kFirstInput * W);
    float* value = values + (kFirstInput + circuit.slots) * W;
    float* share = dual.shares_.data();
    const float slope = 0.5f / temperature;
    const Gate* g = dual.relaxation_->gates.data() + circuit.first_gate;
    for (const Gate* end = g + circuit.gates; g != end; ++g, value += W, share += W) {
      const float *a = values + g->a * W, *b = values + g->b * W;
      const float *c = values + g->c * W, *d = values + g->d * W;
      const float cost = g->rough;
      BERGE_EACH(l, W) {
        const float x = a[l] + b[l], y = c[l] + d[l] + cost;
        if constexpr (Sharp) {
          value[l] = lesser(x, y);
        } else {
          const float minor = greater(0.5f - fabsf(x - y) * slope, 0.0f);
          value[l] = lesser(x, y) - temperature * minor * minor;
          share[l] = y < x ? 1 - minor : minor;
        }
      }
    }
    BERGE_EACH(l, W) gain[l] += values[circuit.root * W + l];
  }

  template <int W>
  BERGE_INLINE static void backward(SmoothedDual& dual, const Circuit& circuit) {
    float* odds = dual.values_.data();
    const int nodes = kFirstInput + circuit.slots + circuit.gates;
    for (int k = 0; k < nodes * W; ++k) odds[k] = kTiny;
    BERGE_EACH(l, W) odds[circuit.root * W + l] = 1;
    const float* above = odds + (kFirstInput + circuit.slots) * W;
    const float* shares = dual.shares_.data();
    const Gate* gates = dual.relaxation_->gates.data() + circuit.first_gate;
    for (int k = circuit.gates - 1; k >= 0; --k) {
      float *a = odds + gates[k].a * W, *b = odds + gates[k].b * W;
      float *c = odds + gates[k].c * W, *d = odds + gates[k].d * W;
      float first[W], second[W];
      BERGE_EACH(l, W) {
        second[l] = above[k * W + l] * shares[k * W + l];
        first[l] = above[k * W + l] - second[l];
      }
      BERGE_EACH(l, W) a[l] += first[l];
      BERGE_EACH(l, W) b[l] += first[l];
      BERGE_EACH(l, W) c[l] += second[l];
      BERGE_EACH(l, W) d[l] += second[l];
    }
    std::copy_n(odds + kFirstInput * W, circuit.slots * W,
                dual.slots_.data() + circuit.first_slot * W);
  }

  template <int W>
  BERGE_INLINE static void differentiate(SmoothedDual& dual, const float* x, float temperature,
                                         float* gradient, float* scale) {
    const float* odds = dual.slots_.data();

    for (const auto& [plus, minus] : dual.pairs_) {
      BERGE_EACH(l, W) {
        const float p = odds[plus * W + l], q = odds[minus * W + l], mean = 0.5f * (p + q);
        gradient[l] = p - q;
        scale[l] = 0.5f * temperature / (mean * (1 - mean) + kLeastVariance);
      }
      x += W, gradient += W, scale += W;
    }
    for (int first = 0; int last : dual.group_ends_) {
      float mean[W] = {}, reach[W];
      for (int k = first; k < last; ++k) BERGE_EACH(l, W) mean[l] += odds[dual.grouped_[k] * W + l];
      BERGE_EACH(l, W) {
        mean[l] /= last - first;
        reach[l] = temperature / (mean[l] * (1 - mean[l]) + kLeastVariance);
      }
      for (; first < last; ++first, x += W, gradient += W, scale += W) {
        const float* p = odds + dual.grouped_[first] * W;
        BERGE_EACH(l, W) gradient[l] = p[l] - mean[l], scale[l] = reach[l];
      }
    }
    // A multiplier that presses against its limit has nowhere to go.
    for (const float* square = dual.row_scales_.data(); const Row& row : dual.relaxation_->rows) {
      float sum[W] = {}, variance[W] = {};
      for (int t = row.first_term; t < row.first_term + row.terms; ++t) {
        const auto [slot, amount] = dual.terms_[t];
        BERGE_EACH(l, W) {
          const float p = odds[slot * W + l];
          sum[l] += p * amount, variance[l] += p * (1 - p) * amount * amount;
        }
      }
      const float low = floor(row), high = ceiling(row), target = row.target;
      const float least_variance = kLeastVariance * *square++;
      BERGE_EACH(l, W) {
        const float slope = sum[l] - target;
        const bool stuck = slope < 0 ? x[l] <= low : x[l] >= high;
        gradient[l] = stuck ? 0 : slope;
        scale[l] = temperature / (greater(variance[l], 0.0f) + least_variance);
      }
      x += W, gradient += W, scale += W;
    }
  }

  template <int W, bool Sharp>
  BERGE_INLINE static void run(SmoothedDual& dual, float* x, float temperature, Pack& out,
                               float* gradient, float* scale) {
    float gain[W] = {};
    weigh<W>(dual, x, gain);
    for (const Circuit& circuit : dual.relaxation_->circuits) {
      forward<W, Sharp>(dual, circuit, temperature, gain);
      if (!Sharp) backward<W>(dual, circuit);
    }
    if (!Sharp) differentiate<W>(dual, x, temperature, gradient, scale);
    for (int l = 0; l < kLanes; ++l) out.lane[l] = gain[l % W];
  }
};

namespace {

BERGE_VECTORISED void run_smooth(SmoothedDual& dual, int lanes, float* x, float temperature,
                                 Pack& gain, float* gradient, float* scale) {
  if (lanes == 1) return Passes::run<1, false>(dual, x, temperature, gain, gradient, scale);
  Passes::run<kLanes, false>(dual, x, temperature, gain, gradient, scale);
}

BERGE_VECTORISED void run_sharp(SmoothedDual& dual, int lanes, float* x, Pack& gain) {
  if (lanes == 1) return Passes::run<1, true>(dual, x, 1, gain, nullptr, nullptr);
  Passes::run<kLanes, true>(dual, x, 1, gain, nullptr, nullptr);
}

}  // namespace

void SmoothedDual::load(const Relaxation& relaxation, int lanes) {
  relaxation_ = &relaxation, lanes_ = lanes;
  pairs_.clear(), grouped_.clear(), group_ends_.clear(), removed_.clear();
  for (int v = 0; v < relaxation.variables.size(); ++v) {
    // Of two values, only the difference matters.
    const int first = relaxation.first_choice[v] + (relaxation.size(v) == 2);
    for (int choice = first; choice < relaxation.first_choice[v + 1]; ++choice) {
      const auto copies = relaxation.copies(choice);
      if (copies.size() == 2) pairs_.emplace_back(copies[0], copies[1]);
      if (copies.size() <= 2) continue;
      grouped_.insert(grouped_.end(), copies.begin(), copies.end());
      group_ends_.push_back(grouped_.size());
    }
  }
  terms_.clear(), row_scales_.clear();
  for (const Row& row : relaxation.rows) {
    float squares = 0;
    for (const auto [choice, amount] : relaxation.terms_of(row)) {
      terms_.emplace_back(relaxation.copies(choice)[0], amount);
      squares += terms_.back().second * terms_.back().second;
    }
    row_scales_.push_back(squares / row.terms);
  }
  std::size_t nodes = 0;
  for (const Circuit& c : relaxation.circuits) nodes = std::max<std::size_t>(nodes, c.nodes());
  slots_.reserve(relaxation.slot_choice.size() * lanes);
  values_.reserve(nodes * lanes), shares_.reserve(nodes * lanes);
  progress_.spend(50 + 3 * relaxation.slot_choice.size() + 3 * terms_.size());
}

Pack SmoothedDual::evaluate(Floats& point, float temperature, Floats& gradient, Floats& scale) {
  Pack gain;
  run_smooth(*this, lanes_, point.data(), temperature, gain, gradient.data(), scale.data());
  progress_.spend((lanes_ == 1 ? 8 : 12) * relaxation_->steps());
  return gain;
}

Pack SmoothedDual::sharp_gain(Floats& point) {
  Pack gain;
  run_sharp(*this, lanes_, point.data(), gain);
  progress_.spend(3 * relaxation_->steps());
  return gain;
}

void SmoothedDual::shifts(const Floats& point, int lane, Shifts& shifts) const {
  shifts.slots.assign(relaxation_->slot_choice.size(), 0);
  shifts.multipliers.clear();
  std::size_t k = lane;
  const auto next = [&] { return point.data()[std::exchange(k, k + lanes_)]; };
  for (const auto& [plus, minus] : pairs_) shifts.slots[minus] = -(shifts.slots[plus] = next());
  for (int slot : grouped_) shifts.slots[slot] = next();
  while (shifts.multipliers.size() < relaxation_->rows.size()) shifts.multipliers.push_back(next());
}

void SmoothedDual::probabilities(int lane, std::vector<float>& out) const {
  out.clear();
  for (int choice = 0; choice < relaxation_->choices.size(); ++choice) {
    float sum = 0;
    for (int slot : relaxation_->copies(choice)) sum += slots_.data()[slot * lanes_ + lane];
    // A NaN would upset every comparison that follows.
    out.push_back(sum >= 0 ? sum / relaxation_->copies(choice).size() : 0);
  }
}

}  // namespace berge::dual
