// Variable elimination: x gives way to the best that it can do for each tuple of its neighbours.
#pragma once

#include "presolve/draft.hpp"

namespace berge::presolve {

// Whatever the size of the table that results.
void eliminate(Draft& draft, int x);

// Only if the network gets no harder to filter.
void eliminate_if_cheap(Draft& draft, int x);

// If a binary table leaves x at most one value for each value of a neighbour, and no table grows
// by it, puts that neighbour in its place.
void eliminate_if_functional(Draft& draft, int x);

}  // namespace berge::presolve
