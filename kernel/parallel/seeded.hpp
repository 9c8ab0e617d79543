#pragma once

#include "core/options.hpp"

namespace berge {

// The options of an assistant, which must not repeat the choices of the engine that it helps.
inline Options seeded(Options options, std::uint64_t seed) {
  options.seed = seed;
  return options;
}

}  // namespace berge
