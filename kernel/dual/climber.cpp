#include "dual/climber.hpp"

namespace berge::dual {
namespace {

// A climb ends when this many steps gain less than a share of the temperature.
constexpr int kWindow = 5;
constexpr float kLeastGain = 0.05f;
// The pace of annealing below the root.
constexpr float kNodeCooling = 0.3f;
constexpr int kStageSteps = 20;
// Smoothing may blur this share of the slack, which counts as at least part of a step.
constexpr float kHeat = 0.4f;
constexpr float kFloor = 0.3f;

}  // namespace

void Climber::raise_lower(Cost bound) {
  const Cost gap = progress.upper() - bound;
  progress.raise_lower(progress.has_solution() && gap > 0 ? bound + gap % step : bound);
}

void Climber::climb(const Relaxation& relaxation, float temperature, int steps, Cost cutoff) {
  ascent.load(relaxation, 1);
  ascent.heat(temperature);
  float earlier = ascent.smooth_gain()[0];
  for (int step = 1; step <= steps && !ascent.is_at_peak(); ++step) {
    ascent.step();
    const float gain = ascent.smooth_gain()[0];
    if (gain > cutoff - relaxation.bound) break;
    if (step % kWindow != 0) continue;
    if (step > kWindow && gain - earlier < kLeastGain * temperature) break;
    earlier = gain;
  }
  ascent.shifts(0, shifts);
  ascent.probabilities(0, probabilities);
}

bool Climber::anneal(Relaxation& relaxation, float hot, float cold, Cost cutoff) {
  for (; hot > std::min(cold, temperature(relaxation, cutoff)) && !relaxation.is_separable();
       hot *= kNodeCooling) {
    climb(relaxation, hot, kStageSteps, cutoff);
    if (!reducer.reduce(relaxation, shifts, {}, cutoff, relaxation)) return false;
  }
  return true;
}

float Climber::temperature(const Relaxation& relaxation, Cost cutoff) const {
  const float slack = std::max<Cost>(0, std::min(cutoff, relaxation.cutoff) - relaxation.bound);
  return kHeat * (slack + kFloor * step) / blur;
}

int Climber::likeliest(const Relaxation& relaxation, int variable) const {
  const auto first = probabilities.begin();
  return std::max_element(first + relaxation.first_choice[variable],
                          first + relaxation.first_choice[variable + 1]) -
         first;
}

Cost Climber::price(const std::vector<int>& assignment) {
  const Cost cost = problem.cost(assignment);
  progress.spend(10 * problem.variables() + 100 * problem.factors().size());
  if (cost < progress.upper()) progress.offer(assignment);
  return cost;
}

std::vector<int> Climber::round(const Relaxation& relaxation) const {
  std::vector<int> assignment = relaxation.assignment;
  for (int v = 0; v < relaxation.variables.size(); ++v) {
    assignment[relaxation.variables[v]] = relaxation.choices[likeliest(relaxation, v)].value;
  }
  return assignment;
}

void append_rivals(const Relaxation& relaxation, int choice, std::vector<int>& removed) {
  const int v = relaxation.choices[choice].variable;
  for (int other = relaxation.first_choice[v]; other < relaxation.first_choice[v + 1]; ++other) {
    if (other != choice) removed.push_back(other);
  }
}

}  // namespace berge::dual
