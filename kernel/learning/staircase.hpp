// Hard chains whose states can be ranked so that, for each value, a later state never leads to an
// earlier one: counters, and patterns that are read from left to right. The arcs of a value then
// lie between two staircases, and each corner is a clause over "the state is at least q". Learning
// in these literals covers many paths with one short clause.
#pragma once

#include "factors/chain.hpp"
#include "learning/domains.hpp"

namespace berge::learning {

// "The path goes through this state", for each state of each boundary.
using StateLiterals = std::vector<std::vector<Literal>>;

// States a chain whose arcs are all free as clauses. Returns nothing if it has no such ranks.
StateLiterals encode_staircase(const Chain& chain, Domains& domains);

}  // namespace berge::learning
