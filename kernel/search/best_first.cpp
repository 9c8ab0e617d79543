#include "search/best_first.hpp"

#include <utility>

#include "parallel/assistants.hpp"

namespace berge {
namespace {

constexpr std::int64_t kLongestDive = 1 << 14;

// Filters a root of its own, and then dives like the first.
class Assistant final : public Engine {
 public:
  Assistant(const Problem& problem, Options options, Progress& progress,
            std::shared_ptr<Frontier> frontier)
      : problem_(problem),
        options_(std::move(options)),
        progress_(progress),
        frontier_(std::move(frontier)) {}

  bool run(std::int64_t until) override {
    if (!search_) {
      search_.emplace(problem_, progress_, first_level(options_), options_.seed);
      for (Level level : {first_level(options_), options_.level}) {
        if (!search_->filter_root(level)) progress_.raise_lower(kForbidden);
      }
      best_first_.emplace(*search_, progress_, options_, frontier_);
    }
    return best_first_->run(until);
  }

 private:
  const Problem& problem_;
  const Options options_;
  Progress& progress_;
  std::shared_ptr<Frontier> frontier_;
  std::optional<DepthFirst> search_;
  std::optional<BestFirst> best_first_;
};

}  // namespace

BestFirst::BestFirst(DepthFirst& search, Progress& progress, const Options& options,
                     std::shared_ptr<Frontier> frontier)
    : search_(search),
      progress_(progress),
      options_(options),
      frontier_(frontier ? frontier : std::make_shared<Frontier>(options.memory_per_store())),
      diver_(frontier_->join()) {
  search.adapt(options);
}

bool BestFirst::run(std::int64_t until) {
  while (progress_.work() < until) {
    if (!diving_ && !start_next()) return report_bound(), true;
    const std::int64_t before = progress_.work();
    // Short slices keep the reported bound fresh.
    search_.run(dive_end_ - search_.backtracks(), std::min(until, before + 10'000'000));
    dive_work_ += progress_.work() - before;
    diving_ = !search_.exhausted();
    report_bound();
    if (diving_ && (search_.backtracks() >= dive_end_ ||
                    (!search_.path().empty() && frontier_->is_starving(progress_.cutoff())))) {
      frontier_->put_back(diver_, search_, progress_.cutoff());
      diving_ = false;
    }
  }
  return true;
}

std::unique_ptr<Engine> BestFirst::assistant(Progress& progress, std::uint64_t seed) {
  return std::make_unique<Assistant>(search_.network().problem(), seeded(options_, seed), progress,
                                     frontier_);
}

bool BestFirst::start_next() {
  const std::optional<Cost> bound = frontier_->take(diver_, progress_.cutoff(), decisions_);
  if (!bound) return false;
  // The node's bound may rest on a solution that another thread found.
  progress_.sync();
  const std::int64_t before = progress_.work();
  search_.start(decisions_, *bound);
  replay_work_ += progress_.work() - before;

  if (replay_work_ * 8 > dive_work_) {
    dive_length_ = std::min(2 * dive_length_, kLongestDive);
  } else if (replay_work_ * 16 < dive_work_) {
    dive_length_ = std::max<std::int64_t>(dive_length_ / 2, 1);
  }
  // Once the memory is spent, dives run to their end.
  const bool brief = options_.uses(Technique::kBestFirst) && !frontier_->is_full();
  dive_end_ = brief ? search_.backtracks() + dive_length_ : kForever;
  return true;
}

void BestFirst::report_bound() {
  const Cost bound = frontier_->least_bound(diver_, diving_ ? search_.least_bound() : kForbidden);
  progress_.sync();
  progress_.raise_lower(bound);
}

}  // namespace berge
