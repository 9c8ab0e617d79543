#pragma once

#include "dual/climber.hpp"

namespace berge {

// Looks for a solution of cost at most `cutoff` by fixing the likeliest values, a share `pace` of
// the doubtful ones at a time, with a short climb in between. It never goes back more than a step.
// Returns the solution, or nothing.
std::vector<int> dive(Climber& climber, Relaxation node, float temperature, float pace,
                      Cost cutoff);

}  // namespace berge
