#include "dual/annealing.hpp"

#include <cmath>

namespace berge::dual {
namespace {

constexpr float kCooling = 0.5;
constexpr int kStepsEachStage = 50;
// The last temperature is this share of the least difference between costs that matters.
constexpr float kColdest = 0.004;

// The mean of the costs that a choice can turn on.
float typical_cost(const Relaxation& relaxation, Cost unit) {
  double gates = unit, count = 1, rates = 0;
  for (const Gate& gate : relaxation.gates) gates += gate.cost, count += gate.cost > 0;
  for (const Row& row : relaxation.rows) {
    for (Cost rate : {row.under, row.over}) rates += is_forbidden(rate) ? 0 : rate;
  }
  return std::max(gates / count, rates / std::max<std::size_t>(1, relaxation.rows.size()));
}

}  // namespace

Annealing::Annealing(Climber& climber, Relaxation root)
    : climber_(climber), progress_(climber.progress), root_(std::move(root)) {
  reduce({});
  temperature_ = hot_ = typical_cost(root_, climber.problem.unit());
}

Annealing::Annealing(Climber& climber, const Annealing& other)
    : climber_(climber),
      progress_(climber.progress),
      root_(other.root_),
      hot_(other.hot_),
      temperature_(other.temperature_),
      stages_(other.stages_),
      guess_(other.guess_) {}

bool Annealing::is_cold() const {
  const Cost gap = std::min(progress_.upper() - root_.bound, std::abs(root_.bound));
  return !stages_.empty() && temperature_ < kColdest * std::max(climber_.step, gap / 200);
}

void Annealing::cool() {
  climber_.climb(root_, temperature_, kStepsEachStage, climber_.cutoff());
  climber_.price(guess_ = climber_.round(root_));
  reduce(climber_.shifts);
  stages_.push_back({temperature_, root_.bound});
  temperature_ *= kCooling;
  // What smoothing lost a few stages ago has mostly been won back since.
  climber_.blur = Climber::kLeastBlur;
  for (int k = std::max<int>(0, stages_.size() - 6); k + 3 < stages_.size(); ++k) {
    const auto [temperature, bound] = stages_[k];
    climber_.blur = std::max(climber_.blur, (root_.bound - bound) / temperature);
  }
}

float Annealing::diving_temperature(Random& random) const {
  // Between the typical cost and the least that matters, which are far apart if weights are steep.
  const float middle = std::sqrt(hot_) * std::sqrt(std::max<float>(climber_.step, hot_ / 1e4));
  return 0.08 * middle * std::exp2(-2 * random.uniform());
}

void Annealing::reduce(const Shifts& shifts) {
  const bool open = climber_.reducer.reduce(root_, shifts, {}, climber_.cutoff(), root_);
  if (open && root_.is_separable()) climber_.price(root_.decode());
  climber_.raise_lower(open && !root_.variables.empty() ? root_.bound : kForbidden);
}

}  // namespace berge::dual
