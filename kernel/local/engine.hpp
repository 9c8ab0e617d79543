// Simulated annealing on a network of tables. It finds good solutions early, and proves nothing.
#pragma once

#include <memory>

#include "core/engine.hpp"
#include "core/options.hpp"
#include "core/progress.hpp"

namespace berge {

// Null unless every factor is a binary table or a small one.
std::unique_ptr<Engine> local_search_engine(const Problem& problem, const Options& options,
                                            Progress& progress);

}  // namespace berge
