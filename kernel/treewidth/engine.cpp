#include "treewidth/engine.hpp"

#include <cmath>
#include <numeric>

#include "treewidth/repair.hpp"

namespace berge {
namespace treewidth {
namespace {

constexpr int kLongestFactor = 14;
constexpr int kLargestDomain = std::numeric_limits<decltype(Record::best)>::max();
constexpr double kMostTabulated = 1 << 22;
// Widths are in bits. Up to the first, tables fit in memory; up to the second, the separators must
// also be a small part of the problem.
constexpr double kNarrow = 20, kWidest = 60;
// How much wider than min-fill the cheaper min-degree order may be.
constexpr double kMinDegreeSlack = 1.3;
// If min-degree takes more work than this, min-fill waits until search has earned it.
constexpr std::int64_t kQuickOrder = 3'000'000;

constexpr double kFirstTuples = 16, kTuplesGrowth = 8, kMostTuples = 1 << 22;
constexpr std::int64_t kLongestRepair = 30'000'000;
constexpr std::int64_t kShortRound = 100'000;

bool can_tabulate(const Problem& problem, const Domains& domains) {
  double all = 0;
  for (const auto& factor : problem.factors()) {
    double tuples = 1;
    int arity = 0;
    for (int x : factor->scope()) tuples *= domains[x].size(), arity += domains[x].size() > 1;
    if (arity > kLongestFactor || (all += tuples) > kMostTabulated) return false;
  }
  return problem.largest_size() <= kLargestDomain;
}

// Works in stages. Each has larger mini-buckets than the last, and searches for about as long as
// the next will take to compute them. Records outlast the stages.
class Stages final : public TreeDecompositionEngine {
 public:
  Stages(const Problem& problem, Domains domains, Graph graph, Decomposition decomposition,
         Random random, std::size_t memory, Progress& progress)
      : problem_(problem),
        progress_(progress),
        domains_(std::move(domains)),
        graph_(std::move(graph)),
        decomposition_(std::move(decomposition)),
        random_(random),
        memory_(memory) {}

  double promise() const override {
    if (decomposition_.width <= 1.5 * kNarrow) return 3;
    // Large domains leave few variables to a mini-bucket, and so weak bounds.
    const double bits = std::accumulate(graph_.bits.begin(), graph_.bits.end(), 0.0);
    return bits < 3 * domains_.size() ? 1.5 : 0.15;
  }

  bool run(std::int64_t until) override {
    while (progress_.work() < until) {
      const std::int64_t before = progress_.work();
      if (!buckets_ || (next_ && searched_ >= next_->planned_work())) {
        begin_stage();
      } else if (!buckets_->is_ready()) {
        buckets_->eliminate_next();
      } else if (!search_) {
        begin_search();
      } else {
        const double left = next_ ? next_->planned_work() - searched_ + 1 : until - before;
        deepen(before + std::min<double>(left, until - before));
        searched_ += progress_.work() - before;
      }
    }
    return true;
  }

 private:
  void begin_stage() {
    search_.reset();
    buckets_.reset();
    if (find_narrower(searched_ / 2) || !space_) {
      next_.reset();
      space_.reset();
      space_ = std::make_unique<Space>(problem_, domains_, decomposition_, memory_ / 2, progress_);
      plan();
      while (!next_) tuples_ /= 2, plan();
    }
    buckets_ = std::move(next_);
    searched_ = 0;
    if (buckets_->is_exact()) return;
    // The last stage takes what memory allows.
    const double present = tuples_;
    for (tuples_ *= kTuplesGrowth; tuples_ > present; tuples_ /= 2) {
      if (plan(); next_) break;
    }
  }

  // Leaves no plan if it would take too much memory. The smallest is always accepted.
  void plan() {
    if (tuples_ > kMostTuples) return;
    next_ = std::make_unique<MiniBuckets>(space_->tree, tuples_, progress_);
    if (tuples_ > kFirstTuples && next_->stored_costs() * sizeof(Cost) > memory_ / 2) next_.reset();
  }

  // Tries other orders. A new one loses the records, so it must be much better.
  bool find_narrower(std::int64_t work) {
    bool found = false;
    const std::int64_t until = progress_.work() + work;
    // What earlier tries spent beyond their allowance is paid back first.
    while (progress_.work() + overspent_ < until) {
      auto other = decompose(graph_, Greed::kMinFill, decomposition_.width, random_, progress_);
      if (!other || other->tuples > decomposition_.tuples / (found ? 1 : 2)) continue;
      decomposition_ = std::move(*other);
      found = true;
    }
    overspent_ += progress_.work() - until;
    return found;
  }

  void begin_search() {
    search_.emplace(*space_, *buckets_, progress_);
    find_solutions(buckets_->planned_work() / 8);
    budget_ = 0;
  }

  void find_solutions(std::int64_t work) {
    const PseudoTree& tree = space_->tree;
    work = std::min(work, kLongestRepair);
    search_->dive();
    repair(tree, *search_, progress_.work() + work, progress_);
    if (!progress_.has_solution() || progress_.upper() == repaired_) return;
    search_->adopt(tree.values_of(progress_.solution().data()));
    repair(tree, *search_, progress_.work() + work, progress_);
    repaired_ = progress_.upper();
  }

  // Each round refutes the totals below a budget, which raises the bound, or finds the optimum.
  void deepen(std::int64_t until) {
    const std::int64_t before = progress_.work();
    if (budget_ <= progress_.lower() || budget_ > progress_.upper()) {
      const Cost gap = progress_.upper() - progress_.lower();
      step_ = std::clamp(step_, problem_.unit(), std::max(gap, problem_.unit()));
      budget_ = std::min(progress_.lower() + step_ - problem_.unit(), progress_.cutoff()) + 1;
      search_->start(0, budget_);
      round_ = 0;
    }
    const bool answered = search_->resume(until);
    round_ += progress_.work() - before;
    if (!answered) return;
    const Cost answer = search_->answer();
    if (answer < budget_) {
      search_->extract();
      progress_.offer(space_->tree.assignment_of(search_->values()));
    }
    progress_.raise_lower(answer);
    // Rounds repeat some work, so each should take about as long as all before it.
    const std::int64_t earlier = searched_ + progress_.work() - before - round_ + kShortRound;
    if (2 * round_ < earlier) step_ *= 2;
    if (round_ > 3 * earlier) step_ /= 2;
    if (round_ > 10 * kShortRound) find_solutions(round_ / 8);
  }

  const Problem& problem_;
  Progress& progress_;
  const Domains domains_;
  const Graph graph_;
  Decomposition decomposition_;
  Random random_;
  std::size_t memory_;  // bytes: half for the mini-buckets, half for the records
  std::unique_ptr<Space> space_;
  std::unique_ptr<MiniBuckets> buckets_;
  std::unique_ptr<MiniBuckets> next_;  // planned only; null in the last stage
  std::optional<Search> search_;
  double tuples_ = kFirstTuples;  // the limit of the latest plan
  std::int64_t searched_ = 0;     // work in this stage
  std::int64_t round_ = 0;        // and in this round
  std::int64_t overspent_ = 0;
  Cost budget_ = 0;
  Cost step_ = 0;
  Cost repaired_ = -1;  // the cost of the last best solution that was repaired
};

}  // namespace
}  // namespace treewidth

std::unique_ptr<TreeDecompositionEngine> tree_decomposition_engine(const Problem& problem,
                                                                   const Options& options,
                                                                   Progress& progress) {
  using namespace treewidth;
  if (!options.uses(Technique::kTreeDecomposition)) return nullptr;
  Domains domains = live_domains(problem);
  if (!can_tabulate(problem, domains)) return nullptr;
  Graph graph(problem, domains);
  const double bits = std::accumulate(graph.bits.begin(), graph.bits.end(), 0.0);
  const double widest = std::clamp(bits / 2, kNarrow, kWidest);
  Random random(options.seed);
  const std::int64_t before = progress.work();
  auto best = decompose(graph, Greed::kMinDegree, kMinDegreeSlack * widest, random, progress);
  if (!best) return nullptr;
  if (progress.work() - before < kQuickOrder) {
    auto other = decompose(graph, Greed::kMinFill, widest, random, progress);
    if (other && (best->width > widest || other->tuples < best->tuples)) best = std::move(other);
  }
  if (best->width > widest) return nullptr;
  return std::make_unique<Stages>(problem, std::move(domains), std::move(graph), std::move(*best),
                                  random, options.memory_per_store(), progress);
}

}  // namespace berge
