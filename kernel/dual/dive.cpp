#include "dual/dive.hpp"

#include <cmath>

namespace berge::dual {
namespace {

constexpr float kCertain = 0.99f;
constexpr int kSteps = 30;
// The greatest share of the doubtful variables that one step fixes.
constexpr float kPace = 0.1;
// A jump is a rise of this many times the usual one.
constexpr float kJump = 4;

}  // namespace

Dive::Dive(Climber& climber, Relaxation root, float temperature, Cost cutoff)
    : climber_(climber),
      temperature_(temperature),
      cutoff_(cutoff),
      usual_rise_(temperature),
      pace_(kPace) {
  here_.node = std::move(root);
  climb(here_);
}

bool Dive::step() {
  if (!here_.node.is_separable()) return descend();
  found_ = here_.node.decode();
  return false;
}

bool Dive::descend() {
  if (here_.doubtful == 0 && take(here_.choices.size(), next_)) return move_to(next_);
  int count = std::max<int>(1, pace_ * here_.doubtful);
  while (!take(count, next_) || next_.value - here_.value > kJump * usual_rise_) {
    pace_ /= 2;
    if (count > 1) {
      count = std::max(1, count / 3);
      continue;
    }
    removed_.assign(1, here_.choices[0]);
    enter(other_);
    return move_to(other_.value < next_.value ? other_ : next_);
  }
  pace_ = std::min(kPace, 1.5f * pace_ + 0.002f);
  return move_to(next_);
}

bool Dive::take(int count, Place& place) {
  removed_.clear();
  for (int k = 0; k < count; ++k) append_rivals(here_.node, here_.choices[k], removed_);
  return enter(place);
}

bool Dive::enter(Place& place) {
  climber_.progress.count_node();
  place.value = HUGE_VAL;
  if (!climber_.reducer.reduce(here_.node, here_.shifts, removed_, cutoff_, place.node)) {
    return false;
  }
  climb(place);
  return true;
}

void Dive::climb(Place& place) {
  const Relaxation& node = place.node;
  climber_.climb(node, temperature_, kSteps, cutoff_);
  place.value = node.bound + static_cast<double>(climber_.ascent.sharp_gain()[0]);
  std::swap(place.shifts, climber_.shifts);
  place.choices.clear();
  for (int v = 0; v < node.variables.size(); ++v) {
    place.choices.push_back(climber_.likeliest(node, v));
  }
  const auto probability = [&](int choice) { return climber_.probabilities[choice]; };
  const auto certain = std::ranges::stable_partition(
      place.choices, [&](int choice) { return probability(choice) < kCertain; });
  place.doubtful = certain.begin() - place.choices.begin();
  std::ranges::stable_sort(place.choices.begin(), certain.begin(), std::greater{}, probability);
  climber_.progress.spend(50 * place.choices.size());
}

bool Dive::move_to(Place& place) {
  if (place.value == HUGE_VAL) return false;
  const double rise =
      std::clamp<double>(place.value - here_.value, temperature_, kJump * usual_rise_);
  usual_rise_ += 0.05 * (rise - usual_rise_);
  std::swap(here_, place);
  return true;
}

}  // namespace berge::dual
