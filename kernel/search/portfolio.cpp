#include "search/portfolio.hpp"

namespace berge {
namespace {

// Slices grow with the run, so that engines keep their caches warm.
constexpr std::int64_t kShortestSlice = 1'000'000;
constexpr std::int64_t kLongestSlice = 50'000'000;
// What is left of every merit after a slice that narrowed the gap.
constexpr double kFading = 0.7;
// An engine that has shown nothing may still be about to finish a proof.
constexpr double kLeastMerit = 0.15;
constexpr double kMostMerit = 2;
// An engine is not judged before it has had this many turns, which a root ascent needs.
constexpr int kFirstTurns = 16;

}  // namespace

void Portfolio::add(std::unique_ptr<Engine> engine, double weight) {
  if (engine) members_.push_back({std::move(engine), weight});
}

void Portfolio::run() {
  while (!members_.empty()) {
    progress_.sync();
    const auto next = std::ranges::min_element(members_, {}, &Member::charged);
    const std::int64_t before = progress_.work();
    const Cost lower = progress_.lower(), upper = progress_.upper();
    const bool solved = progress_.has_solution();
    if (!next->engine->run(before + std::clamp(before / 50, kShortestSlice, kLongestSlice))) {
      members_.erase(next);
      continue;
    }
    // With no solution to measure it against, a bound counts only if it leaps.
    const bool rose = progress_.lower() - lower > (solved ? 0 : lower / 10);
    const double gain = rose + 0.5 * (progress_.upper() < upper);
    if (gain > 0) {
      for (Member& member : members_) member.merit *= member.turns < kFirstTurns ? 1 : kFading;
      next->merit = std::min(next->merit + gain, kMostMerit);
    }
    ++next->turns;
    next->charged += (progress_.work() - before + 1) / (next->weight * (next->merit + kLeastMerit));
  }
}

}  // namespace berge
