// What the assistants of every engine have in common.
#pragma once

#include <algorithm>

#include "core/options.hpp"

namespace berge {

// The options of an assistant, which must not repeat the choices of the engine that it helps.
inline Options seeded(Options options, std::uint64_t seed) {
  options.seed = seed;
  return options;
}

// How many assistants of so many bytes an engine may have. Even the least budget allows small ones.
inline int most_assistants(const Options& options, std::int64_t bytes) {
  const std::int64_t memory = std::max<std::int64_t>(options.memory, 64 << 20);
  return std::min<std::int64_t>(memory / (bytes + 1), options.threads - 1);
}

}  // namespace berge
