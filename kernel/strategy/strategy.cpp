#include "strategy/strategy.hpp"

#include "dual/engine.hpp"
#include "equalities/engine.hpp"
#include "factors/linear.hpp"
#include "learning/engine.hpp"
#include "local/engine.hpp"
#include "parallel/assistants.hpp"
#include "parts/engine.hpp"
#include "search/best_first.hpp"
#include "search/decode.hpp"
#include "strategy/portfolio.hpp"
#include "strategy/shares.hpp"
#include "treewidth/engine.hpp"

namespace berge {
namespace {

// Joint equalities show no progress until they finish, so they run alone if that should be soon and
// there is nothing but sums for another engine to bound.
constexpr double kShortProof = 2e9;

// Local consistencies keep several costs for each slot, and the dual engine only for those that
// matter. Beyond this many, it runs alone.
constexpr std::int64_t kMaxSlots = 15'000'000;

// An assistant's copy of the network, or of the clauses, takes about this much for each slot.
constexpr std::int64_t kBytesPerSlot = 200;

// Beyond this many, filtering the root can take seconds.
constexpr std::int64_t kSlowToFilter = 100'000;

bool is_sum(const std::shared_ptr<const Factor>& factor) {
  return dynamic_cast<const Linear*>(factor.get());
}

void filter_root(DepthFirst& search, Level level, Progress& progress) {
  progress.raise_lower(search.filter_root(level) ? search.node_bound() : kForbidden);
}

Seat& take_seat(Team& team) {
  Seat& seat = team.add_seat();
  seat.progress().sync();
  return seat;
}

void add_equalities(const Problem& problem, const Options& options, Team& team,
                    Portfolio& portfolio) {
  Seat& seat = take_seat(team);
  Progress& progress = seat.progress();
  auto equalities = equalities_engine(problem, options, progress);
  if (!equalities) return;
  const bool only_sums = std::ranges::all_of(problem.factors(), is_sum);
  const auto looks_short = [&] { return only_sums && equalities->estimate() < kShortProof; };
  // Further threads can help only in the portfolio, where a great weight has the same effect.
  const bool shared = team.threads() > 1;
  const std::int64_t until = progress.work() + (shared ? 30 * options.grain : 4 * kShortProof);
  bool useful = equalities->run(progress.work() + 1);
  while (useful && looks_short() && progress.work() < until) {
    useful = equalities->run(progress.work() + 10 * options.grain);
  }
  const double weight = shared && looks_short()                      ? 40
                        : equalities->estimate() < 500 * kShortProof ? 4
                                                                     : 0.1;
  if (useful) portfolio.add(seat, std::move(equalities), weight);
}

void search_as_team(const Problem& problem, const Options& options, Team& team) {
  Seat& dual_seat = take_seat(team);
  auto dual = dual_engine(problem, options, dual_seat.progress());
  // Its first turn finds a solution to sequences that sums tie together.
  if (dual && options.level == Level::kAuto && slots(problem) > kSlowToFilter &&
      std::ranges::any_of(problem.factors(), is_sum)) {
    dual->run(dual_seat.progress().work());
  }
  Seat& learning_seat = take_seat(team);
  auto learning = learning_engine(problem, options, learning_seat.progress());
  if (learning && options.level == Level::kAuto) {
    learning->run(learning_seat.progress().work() + learning_head_start(problem));
  }
  Seat& first = take_seat(team);
  Progress& progress = first.progress();
  DepthFirst search(problem, progress, first_level(options), options.seed);
  filter_root(search, first_level(options), progress);
  if (options.uses(Technique::kDecoding)) decode(search.network(), progress);
  filter_root(search, options.level, progress);

  Portfolio portfolio(team, options, most_assistants(options, kBytesPerSlot * slots(problem)));
  const auto add = [&](auto make_engine, double weight) {
    Seat& seat = take_seat(team);
    portfolio.add(seat, make_engine(problem, options, seat.progress()), weight);
  };
  const auto add_branching = [&](double weight) {
    portfolio.add(first, std::make_unique<BestFirst>(search, progress, options), weight);
  };
  if (options.level == Level::kAuto) {
    const Shares shares = first_shares(problem, options);
    add_equalities(problem, options, team, portfolio);
    add(local_search_engine, shares.local_search);
    add(parts_engine, shares.parts);
    portfolio.add(learning_seat, std::move(learning), shares.learning);
    portfolio.add(dual_seat, std::move(dual), shares.dual);
    if (options.uses(Technique::kBranching)) add_branching(shares.branching);
    Seat& seat = take_seat(team);
    if (auto tree = tree_decomposition_engine(problem, options, seat.progress())) {
      const double weight = tree->promise();
      portfolio.add(seat, std::move(tree), weight);
    }
    portfolio.run();
  }
  // Branch and bound never gives up.
  add_branching(1);
  portfolio.run();
}

}  // namespace

void run_strategy(const Problem& problem, const Options& options, Progress& progress) {
  if (options.level == Level::kAuto && slots(problem) > kMaxSlots) {
    const auto dual = dual_engine(problem, options, progress);
    while (dual && dual->run(progress.work() + 50'000'000)) progress.sync();
  }
  Team team(problem, progress, options.threads);
  team.run([&] { search_as_team(problem, options, team); });
  throw std::logic_error("the search ended without a proof or a limit");
}

}  // namespace berge
