// Bounds a network of tables by the optima of disjoint parts of it: see docs/tables.md.
#pragma once

#include <memory>

#include "core/engine.hpp"
#include "core/options.hpp"
#include "core/progress.hpp"

namespace berge {

// Null unless sweeps of messages suit the problem.
std::unique_ptr<Engine> parts_engine(const Problem& problem, const Options& options,
                                     Progress& progress);

}  // namespace berge
