#include "search/strategy.hpp"

#include "dual/engine.hpp"
#include "equalities/engine.hpp"
#include "factors/linear.hpp"
#include "learning/engine.hpp"
#include "search/best_first.hpp"
#include "search/decode.hpp"
#include "search/portfolio.hpp"
#include "search/shares.hpp"
#include "treewidth/engine.hpp"

namespace berge {
namespace {

// Joint equalities show no progress until they finish, so they run alone if that should be soon and
// there is nothing but sums for another engine to bound.
constexpr double kShortProof = 2e9;

// Local consistencies keep several costs for each slot, and the dual engine only for those that
// matter. Beyond this many, it runs alone.
constexpr std::int64_t kMaxSlots = 15'000'000;

void filter_root(DepthFirst& search, Level level, Progress& progress) {
  progress.raise_lower(search.filter_root(level) ? search.node_bound() : kForbidden);
}

void compete(const Problem& problem, const Options& options, DepthFirst& search,
             Progress& progress) {
  Portfolio portfolio(progress);
  if (auto equalities = equalities_engine(problem, options, progress)) {
    const bool only_sums = std::ranges::all_of(problem.factors(), [](const auto& factor) {
      return dynamic_cast<const Linear*>(factor.get());
    });
    const std::int64_t until = progress.work() + (only_sums ? 4 * kShortProof : 0);
    bool useful = equalities->run(progress.work() + 1);
    while (useful && equalities->estimate() < kShortProof && progress.work() < until) {
      useful = equalities->run(progress.work() + 10'000'000);
    }
    const double weight = equalities->estimate() < 500 * kShortProof ? 4 : 0.1;
    if (useful) portfolio.add(std::move(equalities), weight);
  }
  const Shares shares = first_shares(problem);
  portfolio.add(learning_engine(problem, options, progress), shares.learning);
  portfolio.add(dual_engine(problem, options, progress), shares.dual);
  if (options.uses(Technique::kBranching)) {
    portfolio.add(std::make_unique<BestFirst>(search, progress, options), shares.branching);
  }
  if (auto tree = tree_decomposition_engine(problem, options, progress)) {
    const double weight = tree->promise();
    portfolio.add(std::move(tree), weight);
  }
  portfolio.run();
}

}  // namespace

void run_strategy(const Problem& problem, const Options& options, Progress& progress) {
  const bool automatic = options.level == Level::kAuto;
  if (automatic && slots(problem) > kMaxSlots) {
    const auto dual = dual_engine(problem, options, progress);
    while (dual && dual->run(progress.work() + 50'000'000)) progress.sync();
  }
  const Level first =
      automatic ? Level::kDirectional : std::min(options.level, Level::kDirectional);
  DepthFirst search(problem, progress, first, options.seed);
  filter_root(search, first, progress);
  if (options.uses(Technique::kDecoding)) decode(search.network(), progress);
  filter_root(search, options.level, progress);
  if (automatic) compete(problem, options, search, progress);
  BestFirst alone(search, progress, options);
  while (true) alone.run(kForever);
}

}  // namespace berge
