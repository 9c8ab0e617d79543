// Proving that nothing costs as little as a target prunes far more than searching below the best
// solution does. Targets rise so that each proof takes a few times the work of the last, which
// keeps the repeated work small and lets the bound climb.
#pragma once

#include <cmath>

#include "core/progress.hpp"

namespace berge::dual {

class Targets {
 public:
  // The costs of solutions differ by multiples of `unit`.
  Cost next(const Progress& progress, Cost unit) {
    const Cost gap = progress.upper() - progress.lower();
    if (step_ == 0) step_ = std::min(gap / 16.0, progress.lower() / 500.0);
    const Cost step = std::max<Cost>(1, std::min<double>(step_, gap) / unit) * unit;
    step_ = step;
    // A last proof just above this one would repeat all its work.
    return 2 * gap <= 3 * step ? progress.cutoff() : progress.lower() + step - unit;
  }

  // The last target took `work` to refute.
  void refuted(std::int64_t work) {
    constexpr double kGrowth = 5;
    const double growth = static_cast<double>(work) / last_work_;
    step_ *= growth <= 1.5 ? 3 : std::max(std::log(kGrowth) / std::log(growth), 0.3);
    last_work_ = std::max<std::int64_t>(work, 1);
  }

 private:
  double step_ = 0;
  std::int64_t last_work_ = 1;
};

}  // namespace berge::dual
