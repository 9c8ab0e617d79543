// Clause learning as an engine. docs/learning.md describes its stages.
#pragma once

#include <memory>

#include "core/engine.hpp"
#include "core/options.hpp"
#include "core/progress.hpp"

namespace berge {

// Null if the technique is off. Nothing is built before the first call to `run`.
std::unique_ptr<Engine> learning_engine(const Problem& problem, const Options& options,
                                        Progress& progress);

// How well learning suits the problem, from 0 to 1: the share of its factors, by arity, that only
// forbid. Those that are nearly so, like soft clauses, and hard sums count for half.
double learning_affinity(const Problem& problem);

}  // namespace berge
