// Climbs the smoothed dual by L-BFGS, in all lanes at once. There is no line search: a step that
// goes too far is not taken, but still teaches the curvature, so every lane evaluates in lockstep.
#pragma once

#include <array>

#include "dual/smoothed.hpp"

namespace berge::dual {

class Ascent {
 public:
  explicit Ascent(Progress& progress) : progress_(progress), dual_(progress) {}

  // Starts again from no shifts. `lanes` is 1 or kLanes.
  void load(const Relaxation& relaxation, int lanes);
  // Takes a choice out of one lane's subproblem. Call it before `heat`.
  void remove(int lane, int choice) { dual_.remove(lane, choice); }
  // Sets the temperature, and evaluates the current point at it. Call it before stepping.
  void heat(float temperature);
  void step();

  // Whether the gradient has all but vanished, in every lane.
  bool is_at_peak() const;
  // Over the relaxation's bound, at the current point.
  const Pack& smooth_gain() const { return gain_; }
  Pack sharp_gain() { return dual_.sharp_gain(point_); }
  void shifts(int lane, Shifts& out) const { dual_.shifts(point_, lane, out); }
  void probabilities(int lane, std::vector<float>& out);

 private:
  friend struct Steps;
  static constexpr int kMemory = 4;  // pairs; more did not pay

  struct Pair {
    Floats step;
    Floats change;  // of the gradient, downwards
    Pack inverse;   // 1 / (step · change)
  };

  Progress& progress_;
  SmoothedDual dual_;
  float temperature_ = 0;
  Floats point_, gradient_, scale_;
  Floats trial_, trial_gradient_, trial_scale_;
  Pack gain_{};
  Pack trial_gain_{};
  Pack stride_{};   // multiplies the scale
  Pack caution_{};  // multiplies the step; below 1 after a step that failed
  std::array<Pair, kMemory> pairs_;
  int steps_ = 0;
};

}  // namespace berge::dual
