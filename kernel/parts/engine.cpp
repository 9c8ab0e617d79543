#include "parts/engine.hpp"

#include <map>
#include <numeric>

#include "factors/dense_table.hpp"
#include "messages/filter.hpp"
#include "parts/subproblem.hpp"

namespace berge {
namespace parts {
namespace {

// The work that one part may take: so many grains in the first round, and so many times more in
// each of the next.
constexpr std::int64_t kFirstGrains = 4, kGrowth = 4;
// The engine gives up after this many rounds that fell short of the bound of the others.
constexpr int kPatience = 2;

// No cost is negative, so the tables between the parts can be left out. Each round divides the
// variables anew: a part grows by its closest neighbour for as long as it can be solved.
class Parts final : public Engine {
 public:
  Parts(const Problem& problem, const Options& options, Progress& progress)
      : problem_(problem),
        options_(options),
        progress_(progress),
        allowance_(kFirstGrains * options.grain) {}

  bool run(std::int64_t until) override {
    if (taken_.empty()) begin_round();
    while (progress_.work() < until) {
      const std::int64_t before = progress_.work();
      if (!trial_ && !grow()) {
        if (!part_.empty()) {
          close_part();
          continue;
        }
        if (!is_worth_another_round()) return false;
        allowance_ *= kGrowth;
        begin_round();
        continue;
      }
      const bool solved = trial_->solve(std::min(until - before, allowance_ - spent_));
      spent_ += progress_.work() - before;
      if (solved) {
        accept();
      } else if (spent_ >= allowance_) {
        part_.pop_back();
        cut_short_ = true;
        close_part();
      }
    }
    return true;
  }

 private:
  void begin_round() {
    weigh_tables();
    std::vector<double> stakes(problem_.variables(), 0);
    for (int x = 0; x < problem_.variables(); ++x) {
      for (const auto [f, position] : problem_.occurrences(x)) stakes[x] += weights_[f];
    }
    seeds_.resize(problem_.variables());
    std::iota(seeds_.begin(), seeds_.end(), 0);
    std::ranges::stable_sort(seeds_, {}, [&](int x) { return stakes[x]; });
    taken_.assign(problem_.variables(), false);
    closed_ = problem_.constant();
    cut_short_ = false;
    progress_.spend(1 + 100 * problem_.variables());
  }

  // A table matters by its mean cost, and by what the best solution pays there.
  void weigh_tables() {
    const Cost most = std::max(progress_.upper() / 8, problem_.unit());
    std::map<const Cells*, double> means;
    weights_.clear();
    for (const auto& factor : problem_.factors()) {
      const Cells& cells = static_cast<const DenseTable&>(*factor).cells();
      const auto [mean, is_new] = means.try_emplace(&cells, 0);
      if (is_new) {
        for (Cost cost : cells.costs) mean->second += std::min(cost, most);
        mean->second /= cells.costs.size();
      }
      const Cost paid = progress_.has_solution() ? factor->cost(progress_.solution()) : 0;
      weights_.push_back(mean->second + std::min(paid, most));
      progress_.spend(100 + is_new * cells.costs.size());
    }
  }

  bool is_worth_another_round() {
    return cut_short_ && (closed_ >= progress_.lower() || ++barren_ < kPatience);
  }

  // Sets up the trial of one more variable. The whole network is left to the other engines.
  bool grow() {
    if (part_.empty()) {
      while (!seeds_.empty() && taken_[seeds_.back()]) seeds_.pop_back();
      if (seeds_.empty()) return false;
      ties_[seeds_.back()] = 0;
    }
    if (ties_.empty() || 2 * part_.size() >= problem_.variables()) return false;
    const auto closest = std::ranges::max_element(ties_, {}, [](auto& tie) { return tie.second; });
    part_.push_back(closest->first);
    ties_.erase(closest);
    progress_.spend(10 * ties_.size());
    trial_.emplace(problem_, part_, solution_, optimum_, options_, progress_);
    return true;
  }

  void accept() {
    optimum_ = trial_->optimum(), solution_ = trial_->solution();
    trial_.reset();
    progress_.raise_lower(add(closed_, optimum_));
    taken_[part_.back()] = true;
    for (const auto [f, position] : problem_.occurrences(part_.back())) {
      for (int y : problem_.factor(f).scope()) {
        if (!taken_[y]) ties_[y] += weights_[f];
      }
    }
  }

  void close_part() {
    if (part_.empty()) taken_[seeds_.back()] = true;  // even its seed was too much
    trial_.reset();
    closed_ = add(closed_, optimum_);
    part_.clear(), solution_.clear(), ties_.clear();
    optimum_ = spent_ = 0;
  }

  const Problem& problem_;
  const Options options_;
  Progress& progress_;
  std::int64_t allowance_;
  int barren_ = 0;

  // The round.
  std::vector<double> weights_;  // of the tables
  std::vector<int> seeds_;       // the most promising is last
  std::vector<char> taken_;
  Cost closed_ = 0;  // the constant, and the optima of the finished parts
  bool cut_short_ = false;

  // The part. While there is a trial, its last variable is not in the solution yet.
  std::vector<int> part_;
  std::vector<int> solution_;
  Cost optimum_ = 0;
  std::map<int, double> ties_;  // the weight of each free neighbour's tables with the part
  std::int64_t spent_ = 0;
  std::optional<Subproblem> trial_;
};

}  // namespace
}  // namespace parts

std::unique_ptr<Engine> parts_engine(const Problem& problem, const Options& options,
                                     Progress& progress) {
  if (!options.uses(Technique::kComponents) || !suits_messages(problem, options)) return nullptr;
  return std::make_unique<parts::Parts>(problem, options, progress);
}

}  // namespace berge
