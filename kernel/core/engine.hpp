// A way of solving that can be paused, so that the strategy can share the time among several.
#pragma once

#include <cstdint>
#include <limits>
#include <memory>

namespace berge {

class Progress;

// An amount of work that is never reached.
inline constexpr std::int64_t kForever = std::numeric_limits<std::int64_t>::max();

class Engine {
 public:
  virtual ~Engine() = default;

  // Goes on until Progress::work() reaches about `until`, reporting solutions and bounds to the
  // Progress. An engine that exhausts its search raises the bound to kForbidden, which stops the
  // run. Returns false if it has nothing more to offer. One that waits for the others in a shared
  // search returns true at once, having spent nothing.
  virtual bool run(std::int64_t until) = 0;

  // An engine that takes part in this one's search from another thread, or null if there is
  // nothing to share yet. It is asked for between two calls to `run`, and builds what is costly
  // only when it runs itself.
  virtual std::unique_ptr<Engine> assistant(Progress& /*progress*/, std::uint64_t /*seed*/) {
    return nullptr;
  }
};

}  // namespace berge
