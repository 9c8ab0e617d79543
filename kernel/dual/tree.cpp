#include "dual/tree.hpp"

#include <cmath>

#include "dual/tune.hpp"

namespace berge {
namespace {

const float kCool = tune("COOL", 0.4f);
const int kStages = tune("STAGES", 2);
const int kSteps = tune("STEPS", 10);
const int kPre = tune("PRE", 0);
const float kPreHeat = tune("PREHEAT", 1);
const float kMemory = tune("PCM", 20);
const float kPrior = tune("PRIOR", 0.3);
const float kEps = tune("EPS", 0.02);
const float kCap = tune("CAP", 1.5);
const float kPow = tune("POW", 1);

}  // namespace

Tree::Tree(Climber& climber)
    : climber_(climber), progress_(climber.progress), pseudo_costs_(climber.problem.values()) {}

void Tree::start(const Relaxation& root, std::span<const int> removed, Cost cutoff) {
  cutoff_ = cutoff;
  found_.clear();
  if (frames_.empty()) frames_.emplace_back();
  depth_ = climber_.reducer.reduce(root, {}, removed, cutoff, frames_[0].relaxation);
}

void Tree::run(std::int64_t until) {
  while (depth_ > 0 && progress_.work() < until) {
    progress_.count_node();
    expand(frames_[depth_ - 1]);
  }
}

void Tree::expand(Frame& frame) {
  const Relaxation& node = frame.relaxation;
  if (node.variables.empty()) offer(node.assignment);
  if (node.variables.empty() || node.bound > cutoff_) return backtrack();

  const float slack = cutoff_ - node.bound;
  const float temperature = climber_.temperature(node, cutoff_);
  const float before = climber_.climb(node, temperature * kPreHeat, kPre, cutoff_);
  choose_candidates(node);
  if (candidates_[0].probability > 0.9f) {
    offer(climber_.round(node));
    if (node.bound > cutoff_) return backtrack();
  }
  Pack gains = try_candidates(node, temperature);
  const Pack sharp = climber_.ascent.sharp_gain();
  for (int l = 0; l < kLanes; ++l)
    gains[l] = std::clamp(sharp[l], 0.0f, kCap * slack + temperature) + kEps * temperature;
  (void)before;
  learn(node, gains);

  // Each side that integers confirm to fail forces the other.
  std::vector<int> forced;
  int best = -1;
  for (int k = 0; k < candidates_.size(); ++k) {
    const int worse = 2 * k + (sharp[2 * k + 1] > sharp[2 * k]);
    if (sharp[worse] <= slack) continue;
    climber_.ascent.shifts(worse, climber_.shifts);
    removed_.clear(), side(node, worse, removed_);
    if (!climber_.reducer.refutes(node, climber_.shifts, removed_, cutoff_)) continue;
    side(node, worse ^ 1, forced);
    if (best < 0 || sharp[worse ^ 1] > sharp[best]) best = worse ^ 1;
    if (sharp[best] > slack) break;
  }
  if (best >= 0) {
    removed_ = forced;
    return settle(frame, best);
  }
  best = 0;
  for (int l = 2; l < 2 * candidates_.size(); l += 2) {
    if (gains[l] * gains[l + 1] > gains[best] * gains[best + 1]) best = l;
  }
  branch(frame, best + (gains[best + 1] < gains[best]));
}

void Tree::choose_candidates(const Relaxation& node) {
  candidates_.clear();
  for (int v = 0; v < node.variables.size(); ++v) {
    const int choice = climber_.likeliest(node, v);
    const float p = climber_.probabilities[choice];
    const PseudoCost& known = pseudo_cost(node, choice);
    const auto expected = [&](int side) {
      return (known.gains[side] * known.trials + kPrior * average_.gains[side] + 1) /
             (known.trials + kPrior);
    };
    candidates_.push_back({choice, p,
                           std::pow(std::max(p * (1 - p), 1e-6f), kPow) * std::sqrt(expected(0)) *
                               std::sqrt(expected(1))});
  }
  const int count = std::min<int>(kLanes / 2, candidates_.size());
  std::ranges::partial_sort(candidates_, candidates_.begin() + count, std::greater{},
                            &Candidate::score);
  candidates_.resize(count);
  progress_.spend(30 * node.variables.size());
}

Pack Tree::try_candidates(const Relaxation& node, float temperature) {
  Ascent& ascent = climber_.ascent;
  ascent.load(node, kLanes);
  for (int lane = 0; lane < 2 * candidates_.size(); ++lane) {
    removed_.clear(), side(node, lane, removed_);
    for (int choice : removed_) ascent.remove(lane, choice);
  }
  const float slack = cutoff_ - node.bound;
  for (int stage = 0; stage < kStages; ++stage, temperature *= kCool) {
    ascent.heat(temperature);
    for (int step = 0; step < kSteps; ++step) {
      ascent.step();
      if (step % 4 != 3) continue;
      const Pack sharp = ascent.sharp_gain();
      for (int l = 0; l < 2 * candidates_.size(); l += 2) {
        if (sharp[l] > slack && sharp[l + 1] > slack) return ascent.smooth_gain();
      }
    }
  }
  return ascent.smooth_gain();
}

void Tree::side(const Relaxation& node, int lane, std::vector<int>& removed) const {
  const int choice = candidates_[lane / 2].choice;
  lane % 2 ? removed.push_back(choice) : append_rivals(node, choice, removed);
}

void Tree::learn(const Relaxation& node, const Pack& gains) {
  for (int k = 0; k < candidates_.size(); ++k) {
    const auto [choice, p, score] = candidates_[k];
    for (PseudoCost* known : {&pseudo_cost(node, choice), &average_}) {
      known->trials = std::min(known->trials + 1, known == &average_ ? 1000 : kMemory);
      for (int side : {0, 1}) {
        const float moved = std::max(side ? p : 1 - p, 0.1f);
        known->gains[side] += (gains[2 * k + side] / moved - known->gains[side]) / known->trials;
      }
    }
  }
}

void Tree::settle(Frame& frame, int lane) {
  climber_.ascent.shifts(lane, climber_.shifts);
  Relaxation& node = frame.relaxation;
  if (!climber_.reducer.reduce(node, climber_.shifts, removed_, cutoff_, node)) backtrack();
}

void Tree::branch(Frame& frame, int lane) {
  const Relaxation& node = frame.relaxation;
  climber_.ascent.shifts(lane ^ 1, frame.shifts);
  frame.removed.clear(), side(node, lane ^ 1, frame.removed);
  climber_.ascent.shifts(lane, climber_.shifts);
  removed_.clear(), side(node, lane, removed_);
  if (frames_.size() == depth_) frames_.emplace_back();
  Relaxation& child = frames_[depth_++].relaxation;
  if (!climber_.reducer.reduce(node, climber_.shifts, removed_, cutoff_, child)) backtrack();
}

// Leaves the current node. Its parent turns into the other side, if that survives.
void Tree::backtrack() {
  while (--depth_ > 0) {
    auto& [node, shifts, removed] = frames_[depth_ - 1];
    if (climber_.reducer.reduce(node, shifts, removed, cutoff_, node)) return;
  }
}

void Tree::offer(const std::vector<int>& assignment) {
  const Cost cost = climber_.price(assignment);
  if (cost > cutoff_) return;
  found_ = assignment;
  cutoff_ = cost - climber_.problem.unit();
}

Tree::PseudoCost& Tree::pseudo_cost(const Relaxation& node, int choice) {
  const auto [variable, value] = node.choices[choice];
  return pseudo_costs_[climber_.problem.first_value(node.variables[variable]) + value];
}

}  // namespace berge
