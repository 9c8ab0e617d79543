// The dual function with each minimum softened, and its gradient, in floating point.
//   softmin(x, y) = min(x, y) - max(0, T - |x - y|)² / 4T
// is concave, cannot overflow at any temperature T, and needs no exponential. Differentiating a
// circuit backwards gives each slot a probability; the dual is at its peak when the circuits of
// each variable agree on them, and each row's expected sum suits its multiplier.
#pragma once

#include <span>
#include <vector>

#include "core/progress.hpp"
#include "dual/lanes.hpp"
#include "dual/relaxation.hpp"

namespace berge::dual {

// Floats in packs: `lanes` of them for each index, and zeros to fill the last pack.
class Floats {
 public:
  void assign(std::size_t count) { packs_.assign((count + kLanes - 1) / kLanes, Line{}); }
  void reserve(std::size_t count) {
    if (packs_.size() * kLanes < count) assign(count);
  }
  int packs() const { return packs_.size(); }
  float* data() { return reinterpret_cast<float*>(packs_.data()); }
  const float* data() const { return reinterpret_cast<const float*>(packs_.data()); }

 private:
  struct alignas(sizeof(Pack)) Line : Pack {};

  std::vector<Line> packs_;
};

class SmoothedDual {
 public:
  // What a removed choice weighs. A value above half of it means that nothing is left.
  static constexpr float kInfinite = 1e28f;

  explicit SmoothedDual(Progress& progress) : progress_(progress) {}

  // `lanes` is 1 or kLanes. With one, every lane of a Pack holds the same number.
  void load(const Relaxation& relaxation, int lanes);
  void remove(int lane, int choice) { removed_.push_back({lane, choice}); }
  int lanes() const { return lanes_; }
  // How many numbers a point has in each lane. At zero, nothing is shifted.
  int dimension() const { return pairs_.size() + grouped_.size() + relaxation_->rows.size(); }

  // The gain over the relaxation's bound; its gradient; and how far each coordinate would have to
  // move, roughly, to change its gradient by one. Multipliers are first brought within their
  // limits.
  Pack evaluate(Floats& point, float temperature, Floats& gradient, Floats& scale);
  // The gain without smoothing, which is about what the Reducer will find.
  Pack sharp_gain(Floats& point);
  void shifts(const Floats& point, int lane, Shifts& shifts) const;
  // Of each choice, at the last point evaluated.
  void probabilities(int lane, std::vector<float>& out) const;

 private:
  friend struct Passes;

  Progress& progress_;
  const Relaxation* relaxation_ = nullptr;
  int lanes_ = 1;
  // A choice with two slots has one coordinate, added to one and taken from the other. One with
  // more has a coordinate for each, and they add up to zero. Then come the rows' multipliers.
  std::vector<std::pair<int, int>> pairs_;
  std::vector<int> grouped_;
  std::vector<int> group_ends_;
  std::vector<std::pair<int, float>> terms_;  // of the rows: a slot and its amount
  std::vector<float> row_scales_;             // the mean square of each row's amounts
  std::vector<std::pair<int, int>> removed_;
  Floats slots_;  // their weights going in, their probabilities coming out
  Floats values_;
  Floats shares_;
};

}  // namespace berge::dual
