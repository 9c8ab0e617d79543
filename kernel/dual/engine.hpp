// The engine that bounds by smoothed dual ascent.
#pragma once

#include <memory>

#include "core/engine.hpp"
#include "core/options.hpp"
#include "core/progress.hpp"

namespace berge {

// Null if the technique is off.
std::unique_ptr<Engine> dual_engine(const Problem& problem, const Options& options,
                                    Progress& progress);

}  // namespace berge
