#include "local/engine.hpp"

#include <cmath>
#include <optional>

#include "core/random.hpp"
#include "factors/dense_table.hpp"
#include "factors/sparse_table.hpp"
#include "local/landscape.hpp"

namespace berge {
namespace local {
namespace {

// A move prices each slot of the tables that are not binary.
constexpr int kMostSlots = 100;
// A move may oust this many neighbours from their values.
constexpr int kMostOusted = 6;
constexpr double kFirstSweeps = 8, kSweepsGrowth = 1.15, kMostSweeps = 50'000;
// The engine gives up after this many rounds without a better solution, or sooner on few values.
constexpr int kPatience = 55;

// Each round reheats the best solution and cools it, a little more slowly than the last.
class Annealer final : public Engine {
 public:
  Annealer(const Problem& problem, Progress& progress, std::uint64_t seed)
      : problem_(problem), progress_(progress), random_(seed) {}

  bool run(std::int64_t until) override {
    if (!landscape_) landscape_.emplace(problem_, progress_);
    while (progress_.work() < until && !is_spent()) {
      if (sweeps_left_-- == 0) begin_round();
      for (int x = 0; x < problem_.variables(); ++x) step(x);
      temperature_ *= cooling_;
      if (landscape_->total() < best_total_) {
        best_total_ = landscape_->total(), best_ = landscape_->assignment(), barren_ = 0;
      }
      progress_.spend(1 + 20 * problem_.variables() + 2 * problem_.values());
    }
    if (best_total_ < progress_.upper()) progress_.offer(best_);
    return !is_spent();
  }

 private:
  bool is_spent() const { return barren_ > std::min(kPatience, 5 + problem_.values() / 2); }

  void begin_round() {
    if (best_total_ < progress_.upper()) progress_.offer(best_);
    progress_.count_node();
    ++barren_;
    if (best_total_ > progress_.upper() && progress_.has_solution()) {
      best_total_ = progress_.upper(), best_ = progress_.solution();
    }
    for (int x = 0; x < best_.size(); ++x) {
      if (landscape_->assignment()[x] != best_[x]) landscape_->make({x, best_[x]});
    }
    // Costs may come in several scales, so each round starts from the steps of a random variable.
    const std::vector<Cost> steps = least_steps();
    const double hot =
        steps[steps.size() * std::sqrt(random_.uniform())] * (0.2 + random_.uniform());
    const double cold = std::min(steps[steps.size() / 10] / 10.0, hot / 4);
    sweeps_ = std::min(sweeps_ * kSweepsGrowth, kMostSweeps);
    sweeps_left_ = sweeps_;
    temperature_ = hot;
    cooling_ = std::pow(cold / hot, 1 / sweeps_);
  }

  // For each variable, the least rise in the total that changing it brings. Sorted, never empty.
  std::vector<Cost> least_steps() {
    std::vector<Cost> steps;
    for (int x = 0; x < problem_.variables(); ++x) {
      const auto costs = landscape_->costs(x);
      Cost least = landscape_->penalty();
      for (int a = 0; a < costs.size(); ++a) {
        Cost rise = costs[a] - costs[landscape_->assignment()[x]];
        if (ousts(x, rise)) rise = landscape_->replies({x, a}, moves_);
        if (rise > 0) least = std::min(least, rise);
      }
      if (least < landscape_->penalty() / 2) steps.push_back(least);
    }
    if (steps.empty()) steps.push_back(problem_.unit());
    std::ranges::sort(steps);
    progress_.spend(30 * steps.size() + 3 * problem_.values());
    return steps;
  }

  bool ousts(int x, Cost rise) const {
    const Cost penalty = landscape_->penalty();
    return landscape_->has_hard_pairs(x) && rise > penalty / 2 && rise / kMostOusted < penalty;
  }

  // Takes a value at random among those that the temperature allows. Failing that, it tries one
  // that is forbidden and lets the neighbours give way, which on a permutation is a swap.
  void step(int x) {
    const Cost allowed = std::min<double>(-temperature_ * std::log(1 - random_.uniform()), kMaxTop);
    const auto costs = landscape_->costs(x);
    const int old = landscape_->assignment()[x];
    const Cost most = costs[old] + allowed;
    int count = -1;
    for (Cost cost : costs) count += cost <= most;
    if (count > 0) {
      int a = -1;
      for (int k = random_.below(count); k >= 0; k -= a != old && costs[a] <= most) ++a;
      return landscape_->make({x, a});
    }
    if (!landscape_->has_hard_pairs(x)) return;
    const Move move{x, random_.below(costs.size())};
    if (!ousts(x, costs[move.value] - costs[old])) return;
    if (landscape_->replies(move, moves_) > allowed) return;
    moves_.push_back(move);
    const Cost before = landscape_->total();
    exchange_values();
    if (landscape_->total() - before > allowed) exchange_values();
  }

  // Makes the moves, and leaves in their place those that undo them.
  void exchange_values() {
    for (Move& move : moves_) {
      const int old = landscape_->assignment()[move.variable];
      landscape_->make(move);
      move.value = old;
    }
    std::ranges::reverse(moves_);
  }

  const Problem& problem_;
  Progress& progress_;
  Random random_;
  std::optional<Landscape> landscape_;
  std::vector<int> best_;
  Cost best_total_ = std::numeric_limits<Cost>::max();
  double sweeps_ = kFirstSweeps;
  int sweeps_left_ = 3;  // of a first descent
  int barren_ = 0;
  double temperature_ = 0;
  double cooling_ = 1;
  std::vector<Move> moves_;
};

bool is_cheap(const std::shared_ptr<const Factor>& factor) {
  const bool dense = dynamic_cast<const DenseTable*>(factor.get());
  if (dense && factor->arity() == 2) return true;
  return (dense || dynamic_cast<const SparseTable*>(factor.get())) && factor->slots() <= kMostSlots;
}

}  // namespace
}  // namespace local

std::unique_ptr<Engine> local_search_engine(const Problem& problem, const Options& options,
                                            Progress& progress) {
  if (!options.uses(Technique::kLocalSearch)) return nullptr;
  if (!std::ranges::all_of(problem.factors(), local::is_cheap)) return nullptr;
  return std::make_unique<local::Annealer>(problem, progress, options.seed);
}

}  // namespace berge
