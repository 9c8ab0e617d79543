// Small tables as clauses, each of which forbids some tuples or raises the table's ladder.
#pragma once

#include <optional>

#include "learning/term.hpp"

namespace berge::learning {

// Returns nothing, and adds nothing, unless the factor is a table that takes few clauses.
std::optional<Term> encode_table(const Factor& factor, Domains& domains);

}  // namespace berge::learning
