// The Boolean language that the engine learns in. Each Boolean variable is called an atom, to keep
// the word "variable" for the problem's own.
#pragma once

#include <vector>

#include "core/cost.hpp"

namespace berge::learning {

// Twice an atom, plus one if it is negated. Atom 0 is always true.
using Literal = int;

inline constexpr Literal kTrue = 0;
inline constexpr Literal kFalse = 1;

constexpr int atom_of(Literal literal) { return literal >> 1; }
constexpr Literal positive(int atom) { return 2 * atom; }
constexpr Literal negated(Literal literal) { return literal ^ 1; }

// "The quantity is at least `height`."
struct Rung {
  Literal literal;
  Cost height;
};

// A non-negative quantity, by rungs of increasing positive height. Clauses make each rung imply the
// one below it.
using Ladder = std::vector<Rung>;

}  // namespace berge::learning
