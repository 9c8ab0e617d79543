// Bounds the nodes of a search by sweeps of messages: see docs/tables.md.
#pragma once

#include <memory>

#include "bounds/node_filter.hpp"
#include "core/options.hpp"
#include "core/progress.hpp"

namespace berge {

// Whether all factors are dense tables of a few variables, and a search would fit in memory.
bool suits_messages(const Problem& problem, const Options& options);

// Its words are as narrow as the present cutoff allows, so a much lower one is worth a new filter.
std::unique_ptr<NodeFilter> message_filter(const Problem& problem, Progress& progress,
                                           std::uint64_t seed);

}  // namespace berge
