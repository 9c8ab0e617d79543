#include "dual/ascent.hpp"

namespace berge::dual {
namespace {

// Curvature that every direction is taken to have, so that a flat one gives a finite step.
constexpr float kDamping = 0.01f;
// No coordinate promises more than this share of the temperature at a peak.
constexpr float kFlat = 1e-3f;
constexpr float kFirstStride = 0.4f;
constexpr float kRetreat = 0.5f;

}  // namespace

struct Steps {
  static constexpr int kMemory = Ascent::kMemory;

  // With one lane, a pack holds sixteen coordinates of the same point.
  BERGE_INLINE static void fold(float* sums, int lanes) {
    if (lanes > 1) return;
    float total = 0;
    for (int l = 0; l < kLanes; ++l) total += sums[l];
    BERGE_EACH(l, kLanes) sums[l] = total;
  }

  // x += factor * y, and the dot product of the new x with z.
  BERGE_INLINE static Pack add_and_dot(float* x, const Pack& factor, const float* y, const float* z,
                                       int size, int lanes) {
    Pack dot{};
    for (int k = 0; k < size; k += kLanes) {
      BERGE_EACH(l, kLanes) {
        x[k + l] += factor.lane[l] * y[k + l];
        dot.lane[l] += x[k + l] * z[k + l];
      }
    }
    fold(dot.lane, lanes);
    return dot;
  }

  // The two-loop recursion. The point that it leads to ends up in trial_.
  BERGE_INLINE static void propose(Ascent& self, int size, int lanes) {
    const int known = self.steps_ < kMemory ? self.steps_ : kMemory;
    const auto pair = [&](int age) -> auto& {
      return self.pairs_[(self.steps_ - 1 - age + kMemory) % kMemory];
    };
    float* direction = self.trial_.data();
    const float* gradient = self.gradient_.data();
    for (int k = 0; k < size; ++k) direction[k] = gradient[k];
    Pack alphas[kMemory], factor{};
    const float* pending = gradient;
    for (int age = 0; age < known; ++age) {
      const Pack dot = add_and_dot(direction, factor, pending, pair(age).step.data(), size, lanes);
      const Pack& inverse = pair(age).inverse;
      BERGE_EACH(l, kLanes) factor.lane[l] = -(alphas[age].lane[l] = dot.lane[l] * inverse.lane[l]);
      pending = pair(age).change.data();
    }
    const float* scale = self.scale_.data();
    for (int k = 0; k < size; k += kLanes) {
      BERGE_EACH(l, kLanes) {
        direction[k + l] = (direction[k + l] + factor.lane[l] * pending[k + l]) * scale[k + l] *
                           self.stride_.lane[l];
      }
    }
    factor = {};
    for (int age = known - 1; age >= 0; --age) {
      const Pack dot =
          add_and_dot(direction, factor, pending, pair(age).change.data(), size, lanes);
      const Pack& inverse = pair(age).inverse;
      BERGE_EACH(l, kLanes) factor.lane[l] = alphas[age].lane[l] - dot.lane[l] * inverse.lane[l];
      pending = pair(age).step.data();
    }

    const float* point = self.point_.data();
    for (int k = 0; k < size; k += kLanes) {
      BERGE_EACH(l, kLanes) {
        const float step = direction[k + l] + factor.lane[l] * pending[k + l];
        direction[k + l] = point[k + l] + step * self.caution_.lane[l];
      }
    }
  }

  BERGE_INLINE static void learn(Ascent& self, int size, int lanes) {
    Ascent::Pair& pair = self.pairs_[self.steps_++ % kMemory];
    float* step = pair.step.data();
    const float* trial = self.trial_.data();
    const float* trial_gradient = self.trial_gradient_.data();
    const float* trial_scale = self.trial_scale_.data();
    float *change = pair.change.data(), *point = self.point_.data();
    float *gradient = self.gradient_.data(), *scale = self.scale_.data();
    const Pack before = self.gain_, after = self.trial_gain_;

    Pack along{}, across{};
    for (int k = 0; k < size; k += kLanes) {
      BERGE_EACH(l, kLanes) {
        const int i = k + l;
        const float old_point = point[i], old_gradient = gradient[i], old_scale = scale[i];
        const float new_point = trial[i], new_gradient = trial_gradient[i];
        const float new_scale = trial_scale[i];
        const float s = new_point - old_point;
        const float y = old_gradient - new_gradient + kDamping * s / (old_scale + 1e-20f);
        step[i] = s, change[i] = y;
        along.lane[l] += s * y;
        across.lane[l] += y * old_scale * y;
        const bool taken = after.lane[l] >= before.lane[l];
        point[i] = taken ? new_point : old_point;
        gradient[i] = taken ? new_gradient : old_gradient;
        scale[i] = taken ? new_scale : old_scale;
      }
    }
    fold(along.lane, lanes), fold(across.lane, lanes);

    BERGE_EACH(l, kLanes) {
      const bool taken = after.lane[l] >= before.lane[l];
      const bool curved = (along.lane[l] > 1e-12f) & (across.lane[l] > 1e-12f);
      pair.inverse.lane[l] = curved ? 1 / along.lane[l] : 0;
      self.stride_.lane[l] = curved ? along.lane[l] / across.lane[l] : self.stride_.lane[l];
      self.caution_.lane[l] = taken ? 1 : self.caution_.lane[l] * kRetreat + 1e-6f;
      self.gain_.lane[l] = taken ? after.lane[l] : before.lane[l];
    }
  }
};

namespace {

BERGE_VECTORISED void propose(Ascent& self, int size, int lanes) {
  Steps::propose(self, size, lanes);
}
BERGE_VECTORISED void learn(Ascent& self, int size, int lanes) { Steps::learn(self, size, lanes); }

}  // namespace

void Ascent::load(const Relaxation& relaxation, int lanes) {
  dual_.load(relaxation, lanes);
  const std::size_t count = static_cast<std::size_t>(dual_.dimension()) * lanes;
  for (Floats* floats : {&point_, &gradient_, &scale_, &trial_, &trial_gradient_, &trial_scale_}) {
    floats->assign(count);
  }
  for (int k = 0; k < kMemory; ++k) pairs_[k].step.reserve(count), pairs_[k].change.reserve(count);
}

void Ascent::heat(float temperature) {
  temperature_ = temperature;
  steps_ = 0;
  for (int l = 0; l < kLanes; ++l) stride_[l] = kFirstStride, caution_[l] = 1;
  gain_ = dual_.evaluate(point_, temperature, gradient_, scale_);
}

void Ascent::step() {
  const int size = point_.packs() * kLanes;
  propose(*this, size, dual_.lanes());
  trial_gain_ = dual_.evaluate(trial_, temperature_, trial_gradient_, trial_scale_);
  learn(*this, size, dual_.lanes());
  progress_.spend(100 + 40 * point_.packs());
}

bool Ascent::is_at_peak() const {
  const float *gradient = gradient_.data(), *scale = scale_.data();
  for (int k = 0; k < gradient_.packs() * kLanes; ++k) {
    if (gradient[k] * gradient[k] * scale[k] > kFlat * temperature_) return false;
  }
  return true;
}

void Ascent::probabilities(int lane, std::vector<float>& out) {
  if (steps_ > 0 && trial_gain_[lane] != gain_[lane]) {
    trial_gain_ = dual_.evaluate(point_, temperature_, trial_gradient_, trial_scale_);
  }
  dual_.probabilities(lane, out);
}

}  // namespace berge::dual
