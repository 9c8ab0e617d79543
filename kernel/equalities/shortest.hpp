// The search for a short vector that block reduction repeats. Missing one only costs speed.
#pragma once

#include <span>
#include <vector>

#include "core/progress.hpp"

namespace berge::equalities {

// How often to take each of the vectors first..last-1 so that, projected on their own axes, the
// squared length is below `ratio` times the first one's. Empty if no such combination is found.
std::vector<double> shorter_vector(std::span<const std::vector<double>> coordinates, int first,
                                   int last, double ratio, Progress& progress);

}  // namespace berge::equalities
