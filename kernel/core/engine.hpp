// A way of solving that can be paused, so that the strategy can share the time among several.
#pragma once

#include <cstdint>

namespace berge {

class Engine {
 public:
  virtual ~Engine() = default;

  // Goes on until Progress::work() reaches about `until`, reporting solutions and bounds to the
  // Progress. An engine that exhausts its search raises the bound to kForbidden, which stops the
  // run. Returns false if it has nothing more to offer.
  virtual bool run(std::int64_t until) = 0;
};

}  // namespace berge
