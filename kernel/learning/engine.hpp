#pragma once

#include <memory>

#include "core/engine.hpp"
#include "core/options.hpp"
#include "core/progress.hpp"

namespace berge {

// Null if the technique is off or does not suit the problem.
inline std::unique_ptr<Engine> learning_engine(const Problem&, const Options&, Progress&) {
  return nullptr;
}

}  // namespace berge
