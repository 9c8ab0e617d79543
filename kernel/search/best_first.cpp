#include "search/best_first.hpp"

#include <utility>

namespace berge {
namespace {

constexpr std::int64_t kLongestDive = 1 << 14;
constexpr std::int64_t kEndless = std::int64_t{1} << 60;
// About 400 MB. Beyond it, dives run to their end.
constexpr std::size_t kMaxSteps = 12'000'000;

}  // namespace

BestFirst::BestFirst(DepthFirst& search, Progress& progress, const Options& options)
    : search_(search), progress_(progress), hybrid_(options.uses(Technique::kBestFirst)) {
  open_.push({0, 0, kRoot});
}

bool BestFirst::run(std::int64_t until) {
  while (progress_.work() < until) {
    progress_.sync();
    if (std::exchange(suspended_, false) || search_.exhausted()) start_next();
    const std::int64_t before = progress_.work();
    // Short slices keep the reported bound fresh.
    search_.run(dive_end_ - search_.backtracks(), std::min(until, before + 10'000'000));
    dive_work_ += progress_.work() - before;
    progress_.raise_lower(
        std::min(search_.least_bound(), open_.empty() ? kForbidden : open_.top().bound));
    if (!search_.exhausted() && search_.backtracks() >= dive_end_) suspend_dive();
  }
  return true;
}

void BestFirst::start_next() {
  current_ = open_.top();
  open_.pop();
  decisions_.clear();
  for (int step = current_.step; step != kRoot; step = steps_[step].parent) {
    decisions_.push_back(steps_[step].decision);
  }
  const std::int64_t before = progress_.work();
  search_.start(decisions_, current_.bound);
  replay_work_ += progress_.work() - before;

  if (replay_work_ * 8 > dive_work_) {
    dive_length_ = std::min(2 * dive_length_, kLongestDive);
  } else if (replay_work_ * 16 < dive_work_) {
    dive_length_ = std::max<std::int64_t>(dive_length_ / 2, 1);
  }
  const bool brief = hybrid_ && steps_.size() < kMaxSteps;
  dive_end_ = search_.backtracks() + (brief ? dive_length_ : kEndless);
}

void BestFirst::suspend_dive() {
  int step = current_.step, depth = current_.depth;
  for (const DepthFirst::Frame& frame : search_.path()) {
    ++depth;
    if (frame.has_sibling && frame.bound <= progress_.cutoff()) {
      open_.push({frame.bound, depth, add_step(frame.decision.opposite(), step)});
    }
    step = add_step(frame.decision, step);
  }
  open_.push({search_.node_bound(), depth, step});
  suspended_ = true;
}

int BestFirst::add_step(Decision decision, int parent) {
  steps_.push_back({decision, parent});
  return steps_.size() - 1;
}

}  // namespace berge
