#pragma once

#include "dual/climber.hpp"

namespace berge {

// Looks for a better solution by fixing the likeliest values, a share `pace` of
// the doubtful ones at a time, with a short climb in between. It never goes back more than a step.

void dive(Climber& climber, Relaxation node, float temperature, float pace);

}  // namespace berge
