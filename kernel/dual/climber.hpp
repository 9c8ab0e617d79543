// The ascent and the reducer together: what annealing, diving and branching all do to a relaxation.
#pragma once

#include <span>
#include <vector>

#include "core/options.hpp"
#include "dual/ascent.hpp"
#include "dual/reducer.hpp"

namespace berge::dual {

struct Climber {
  static constexpr float kLeastBlur = 4;

  Climber(const Problem& problem, const Options& options, Progress& progress)
      : problem(problem),
        progress(progress),
        ascent(progress),
        reducer(progress, options.uses(Technique::kReducedCosts)),
        step(problem.unit()) {}

  // The most that a better solution can cost.
  Cost cutoff() const {
    return progress.has_solution() ? progress.upper() - step : progress.cutoff();
  }
  // Reports a bound, rounded up to a cost that can occur.
  void raise_lower(Cost bound);

  // Takes up to `steps` steps in one lane, fewer if they stop paying or pass the cutoff. Leaves the
  // shifts and the probabilities here.
  void climb(const Relaxation& relaxation, float temperature, int steps, Cost cutoff);
  // Climbs at falling temperatures, from `hot` to `cold` or what suits the slack, and reduces after
  // each. Returns false if nothing costs `cutoff` or less.
  bool anneal(Relaxation& relaxation, float hot, float cold, Cost cutoff);
  // One at which smoothing blurs a modest share of the distance from the bound to the cutoff.
  float temperature(const Relaxation& relaxation, Cost cutoff) const;
  // The choice of a variable that has the greatest probability.
  int likeliest(const Relaxation& relaxation, int variable) const;
  // What a complete assignment costs. It is offered too, if it is the best so far.
  Cost price(const std::vector<int>& assignment);
  // Fills in each unfixed variable's likeliest value.
  std::vector<int> round(const Relaxation& relaxation) const;

  const Problem& problem;
  Progress& progress;
  Ascent ascent;
  Reducer reducer;
  Cost step;  // divides the difference between the costs of any two solutions
  // How many times the temperature a bound loses by smoothing, as measured at the root.
  float blur = kLeastBlur;
  Shifts shifts;
  std::vector<float> probabilities;  // of each choice
};

// Appends the choices that must go for `choice` to be taken.
void append_rivals(const Relaxation& relaxation, int choice, std::vector<int>& removed);

}  // namespace berge::dual
