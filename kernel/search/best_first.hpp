// Hybrid best-first search (Allouche et al., CP 2015): a short depth-first dive from the open node
// of least bound, whose unexplored branches become open nodes. The bound rises as search goes on.
// Assistants dive from the same open nodes, each in a network of its own.
#pragma once

#include <vector>

#include "core/engine.hpp"
#include "search/frontier.hpp"

namespace berge {

class BestFirst final : public Engine {
 public:
  // The root of `search` is filtered, and nobody else uses it from now on. Without a frontier to
  // share, it starts one.
  BestFirst(DepthFirst& search, Progress& progress, const Options& options,
            std::shared_ptr<Frontier> frontier = nullptr);

  bool run(std::int64_t until) override;
  std::unique_ptr<Engine> assistant(Progress& progress, std::uint64_t seed) override;

 private:
  bool start_next();
  void report_bound();

  DepthFirst& search_;
  Progress& progress_;
  const Options& options_;
  std::shared_ptr<Frontier> frontier_;
  const int diver_;
  bool diving_ = false;
  std::vector<Decision> decisions_;
  // A dive's length adapts so that returning to open nodes takes a small share of the work.
  std::int64_t dive_length_ = 1;
  std::int64_t dive_end_ = 0;
  std::int64_t replay_work_ = 0;
  std::int64_t dive_work_ = 0;
};

// The level to filter the root at first: the cheap one that a solution can be read off.
inline Level first_level(const Options& options) {
  return options.level == Level::kAuto ? Level::kDirectional
                                       : std::min(options.level, Level::kDirectional);
}

}  // namespace berge
