#pragma once

#include "dual/climber.hpp"

namespace berge::dual {

// Heads for a solution of cost at most `cutoff` by fixing the likeliest of the doubtful values, a
// few at a time, with a climb in between. A step that makes the bound jump is tried again with
// fewer values. It never goes further back than that. Returns the assignment reached, or nothing.
std::vector<int> dive(Climber& climber, Relaxation node, float temperature, Cost cutoff);

}  // namespace berge::dual
