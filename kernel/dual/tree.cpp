#include "dual/tree.hpp"

#include <cmath>

namespace berge::dual {
namespace {

// The lanes climb at the node's temperature, and then at a lower one.
constexpr float kTrialCooling = 0.4f;
constexpr int kStages = 2;
constexpr int kTrialSteps = 10;
// A pseudo-cost is the mean of about this many recent trials, and of a little of everyone's.
constexpr float kRecentTrials = 20;
constexpr float kPrior = 0.3f;

}  // namespace

Tree::Tree(Climber& climber, std::size_t memory)
    : climber_(climber), memory_(memory), pseudo_costs_(climber.problem.values()) {}

void Tree::start(const Relaxation& root, Cost cutoff) { start(root, {}, {}, cutoff); }

void Tree::start(const Branch& branch) {
  start(branch.parent, branch.shifts, branch.removed, branch.cutoff);
}

void Tree::start(const Relaxation& parent, const Shifts& shifts, std::span<const int> removed,
                 Cost cutoff) {
  cutoff_ = cutoff, given_ = 0;
  found_.clear(), path_.clear();
  while (frames_.size() > 1 && frames_.front().relaxation.bytes() > most_bytes_ / 1000)
    frames_.pop_back();
  if (frames_.empty()) frames_.emplace_back();
  depth_ = climber_.reducer.reduce(parent, shifts, removed, cutoff, frames_[0].relaxation);
}

std::optional<Tree::Branch> Tree::split() {
  if (given_ + 1 >= depth_ || frames_[given_].dropped) return std::nullopt;
  const Frame& frame = frames_[given_++];
  climber_.progress.spend(2 * frame.relaxation.steps());
  return Branch{frame.relaxation, frame.shifts, frame.removed, cutoff_};
}

void Tree::copy_pseudo_costs(const Tree& other) {
  pseudo_costs_ = other.pseudo_costs_, average_ = other.average_;
}

void Tree::visit() {
  climber_.progress.count_node();
  Frame& frame = frames_[depth_ - 1];
  const Relaxation& node = frame.relaxation;
  if (node.is_separable()) offer(node.decode());
  if (node.variables.empty() || node.bound > cutoff_) return backtrack();

  const float temperature = climber_.temperature(node, cutoff_);
  climber_.climb(node, temperature, 0, cutoff_);
  choose_candidates(node);
  if (candidates_[0].probability > 0.9f) {
    offer(climber_.round(node));
    if (node.bound > cutoff_) return backtrack();
  }
  const Pack reached = try_candidates(node, temperature);
  // No side is worth much more than failing, and none is worth nothing.
  Pack gains;
  const float most = 1.5f * (cutoff_ - node.bound) + temperature;
  for (int l = 0; l < kLanes; ++l) {
    gains[l] = (reached[l] > 0 ? std::min(reached[l], most) : 0) + 0.02f * temperature;
  }
  learn(node, gains);
  if (settle(frame, reached)) return;
  const auto worth = [&](int l) { return static_cast<double>(gains[l]) * gains[l + 1]; };
  int best = 0;
  for (int l = 2; l < 2 * candidates_.size(); l += 2) {
    if (worth(l) > worth(best)) best = l;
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
      return std::sqrt((known.gains[side] * known.trials + kPrior * average_.gains[side] + 1) /
                       (known.trials + kPrior));
    };
    candidates_.push_back({choice, p, std::max(p * (1 - p), 1e-6f) * expected(0) * expected(1)});
  }
  const int count = std::min<int>(kLanes / 2, candidates_.size());
  std::ranges::partial_sort(candidates_, candidates_.begin() + count, std::greater{},
                            &Candidate::score);
  candidates_.resize(count);
  climber_.progress.spend(30 * node.variables.size());
}

// Returns each lane's gain. It stops early when both sides of a decision fail.
Pack Tree::try_candidates(const Relaxation& node, float temperature) {
  Ascent& ascent = climber_.ascent;
  ascent.load(node, kLanes);
  for (int lane = 0; lane < 2 * candidates_.size(); ++lane) {
    for (int choice : side(node, lane)) ascent.remove(lane, choice);
  }
  const float slack = cutoff_ - node.bound;
  Pack gains{};
  for (int stage = 0; stage < kStages; ++stage, temperature *= kTrialCooling) {
    ascent.heat(temperature);
    for (int step = 1; step <= kTrialSteps; ++step) {
      ascent.step();
      if (2 * step % kTrialSteps != 0) continue;
      gains = ascent.sharp_gain();
      for (int l = 0; l < 2 * candidates_.size(); l += 2) {
        if (gains[l] > slack && gains[l + 1] > slack) return gains;
      }
    }
  }
  return gains;
}

// The choices that a lane does without.
const std::vector<int>& Tree::side(const Relaxation& node, int lane) {
  const int choice = candidates_[lane / 2].choice;
  removed_.clear();
  lane % 2 ? removed_.push_back(choice) : append_rivals(node, choice, removed_);
  return removed_;
}

void Tree::learn(const Relaxation& node, const Pack& gains) {
  for (int k = 0; k < candidates_.size(); ++k) {
    const auto [choice, p, score] = candidates_[k];
    for (PseudoCost* known : {&pseudo_cost(node, choice), &average_}) {
      known->trials = std::min(known->trials + 1, kRecentTrials * (known == &average_ ? 50 : 1));
      for (int side : {0, 1}) {
        const float moved = std::max(side ? p : 1 - p, 0.1f);
        known->gains[side] += (gains[2 * k + side] / moved - known->gains[side]) / known->trials;
      }
    }
  }
}

// Each side that integers confirm to fail forces the other. Returns whether there was one.
bool Tree::settle(Frame& frame, const Pack& gains) {
  Relaxation& node = frame.relaxation;
  Shifts& shifts = climber_.shifts;
  const float slack = cutoff_ - node.bound;
  std::vector<int> forced;
  int best = -1;
  for (int l = 0; l < 2 * candidates_.size() && (best < 0 || gains[best] <= slack); l += 2) {
    const int failed = l + (gains[l + 1] > gains[l]), other = failed ^ 1;
    if (!(gains[failed] > slack)) continue;
    climber_.ascent.shifts(failed, shifts);
    if (!climber_.reducer.refutes(node, shifts, side(node, failed), cutoff_)) continue;
    std::ranges::copy(side(node, other), std::back_inserter(forced));
    if (best < 0 || gains[other] > gains[best]) best = other;
  }
  if (best < 0) return false;
  climber_.ascent.shifts(best, shifts);
  if (!climber_.reducer.reduce(node, shifts, forced, cutoff_, node)) backtrack();
  return true;
}

void Tree::branch(Frame& frame, int lane) {
  const Relaxation& node = frame.relaxation;
  climber_.ascent.shifts(lane ^ 1, frame.shifts);
  frame.removed = side(node, lane ^ 1);
  frame.other = decision(node, lane ^ 1), frame.decisions = path_.size();
  path_.push_back(decision(node, lane));
  climber_.ascent.shifts(lane, climber_.shifts);
  if (frames_.size() == depth_) frames_.emplace_back();
  Frame& child = frames_[depth_++];
  if (!climber_.reducer.reduce(node, climber_.shifts, side(node, lane), cutoff_,
                               child.relaxation)) {
    return backtrack();
  }
  frame.dropped = depth_ > 2 && frame.held + node.bytes() > most_bytes_;
  if (frame.dropped) frame.relaxation = {}, frame.shifts = {};
  child.held = frame.held + node.bytes(), child.dropped = false;
}

// Leaves the current node. Its parent turns into the other side, if that survives.
void Tree::backtrack() {
  while (--depth_ > given_) {
    // Small nodes keep their buffers for the next one at their depth.
    if (Relaxation& left = frames_[depth_].relaxation; left.bytes() > most_bytes_ / 1000) left = {};
    Frame& frame = frames_[depth_ - 1];
    Relaxation& node = frame.relaxation;
    path_.resize(frame.decisions), path_.push_back(frame.other);
    if (frame.dropped ? rebuild(frame)
                      : climber_.reducer.reduce(node, frame.shifts, frame.removed, cutoff_, node))
      return;
  }
  depth_ = 0;
}

// Applies the decisions since the nearest frame that was kept.
bool Tree::rebuild(Frame& frame) {
  int depth = depth_ - 1;
  while (frames_[depth].dropped) --depth;
  const Relaxation& kept = frames_[depth].relaxation;
  removed_.clear();
  for (const auto [x, value, taken] : std::span(path_).subspan(frames_[depth].decisions)) {
    const int v = std::ranges::find(kept.variables, x) - kept.variables.begin();
    for (int choice = kept.first_choice[v]; choice < kept.first_choice[v + 1]; ++choice) {
      if ((kept.choices[choice].value == value) != taken) removed_.push_back(choice);
    }
    climber_.progress.spend(v / 4);
  }
  frame.dropped = false;
  return climber_.reducer.reduce(kept, {}, removed_, cutoff_, frame.relaxation);
}

Tree::Decision Tree::decision(const Relaxation& node, int lane) const {
  const auto [variable, value] = node.choices[candidates_[lane / 2].choice];
  return {node.variables[variable], value, lane % 2 == 0};
}

void Tree::offer(const std::vector<int>& assignment) {
  const Cost cost = climber_.price(assignment);
  if (cost > cutoff_) return;
  found_ = assignment;
  cutoff_ = cost - climber_.step;
}

Tree::PseudoCost& Tree::pseudo_cost(const Relaxation& node, int choice) {
  const auto [variable, value] = node.choices[choice];
  return pseudo_costs_[climber_.problem.first_value(node.variables[variable]) + value];
}

}  // namespace berge::dual
