// Improves an assignment by solving its subtrees exactly, from the leaves up.
#pragma once

#include "treewidth/search.hpp"

namespace berge::treewidth {

// Starts from the values that `search` holds, and offers what it has made of them by `until`.
void repair(const PseudoTree& tree, Search& search, std::int64_t until, Progress& progress);

}  // namespace berge::treewidth
