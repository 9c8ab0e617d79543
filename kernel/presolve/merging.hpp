// Fewer and smaller tables for the same total.
#pragma once

#include "presolve/draft.hpp"

namespace berge::presolve {

// Adds each table of x to another that includes its scope, if there is one.
void merge_tables(Draft& draft, int x);

// Replaces each table that starts with x by two of one variable less, if it is their sum.
void split_tables(Draft& draft, int x);

}  // namespace berge::presolve
