#include "presolve/presolve.hpp"

#include "core/engine.hpp"
#include "presolve/dominance.hpp"
#include "presolve/elimination.hpp"
#include "presolve/merging.hpp"
#include "presolve/plan.hpp"
#include "strategy/strategy.hpp"

namespace berge {
namespace presolve {
namespace {

// The reductions may take this much work, and this much more for each cell and table.
constexpr std::int64_t kBaseWork = 30'000'000;
constexpr std::int64_t kWorkPerCell = 20;
constexpr std::int64_t kWorkPerTable = 5'000;
// A complete elimination that takes more than this lets the search try first.
constexpr double kQuickElimination = 1e7;

bool applies(const Problem& problem, const Options& options) {
  const auto is_dense = [](const auto& factor) {
    return dynamic_cast<const DenseTable*>(factor.get()) != nullptr;
  };
  return (options.uses(Technique::kMerging) || options.uses(Technique::kElimination) ||
          options.uses(Technique::kDominance)) &&
         std::ranges::any_of(problem.factors(), is_dense);
}

// Looks at each variable whose costs changed, until none does or the budget is spent.
void reduce(Draft& draft, const Options& options) {
  Progress& progress = draft.progress();
  std::int64_t until = progress.work() + kBaseWork;
  for (int t = 0; t < draft.tables(); ++t) {
    until += kWorkPerTable + kWorkPerCell * draft.table(t).cells();
  }
  const auto goes_on = [&] { return progress.work() < until && draft.constant() < draft.top(); };
  Dominance dominance(draft);
  const bool merging = options.uses(Technique::kMerging);
  const bool eliminating = options.uses(Technique::kElimination);

  for (std::vector<int> touched; !(touched = draft.take_touched()).empty();) {
    const auto for_each_free = [&](auto reduction) {
      for (int x : touched) {
        if (draft.is_free(x) && goes_on()) reduction(draft, x);
      }
    };
    for (int x : touched) {
      if (merging && goes_on()) split_tables(draft, x), merge_tables(draft, x);
    }
    if (eliminating) for_each_free(eliminate_if_functional);
    for_each_free([&](Draft&, int x) { dominance.filter(x, options.uses(Technique::kDominance)); });
    if (eliminating) for_each_free(eliminate_if_cheap);
  }
}

// Runs the strategy on the draft as it stands, for about `allowance` work.
void search(const Draft& draft, const Options& options, Progress& progress,
            std::int64_t allowance) {
  const std::vector<int> kept = draft.kept();
  const Problem reduced = draft.reduced(kept);
  const auto lift = [&](std::span<const int> values) { return draft.lifting().lift(kept, values); };
  const auto restricted = [&](const std::vector<int>& solution) {
    std::vector<int> values;
    for (int x : kept) values.push_back(solution[x]);
    return values;
  };
  Progress nested(reduced, progress, lift, allowance);
  if (const auto& witness = draft.witness()) {
    nested.set_witness(restricted(*witness));
    Progress::audit(nested.witness_cost() <= progress.witness_cost(), "presolve");
  }
  if (const auto& start = draft.start()) nested.offer(restricted(*start));
  try {
    run_strategy(reduced, options, nested);
  } catch (const OutOfWork&) {
  }
}

}  // namespace
}  // namespace presolve

void presolve_and_search(const Problem& problem, const Options& options, Progress& progress) {
  using namespace presolve;
  if (applies(problem, options)) {
    Draft draft(problem, progress);
    reduce(draft, options);
    if (draft.constant() >= draft.top()) progress.raise_lower(kForbidden);
    const auto plan =
        options.uses(Technique::kElimination) ? plan_elimination(draft) : std::nullopt;
    if (plan) {
      if (plan->work > kQuickElimination) search(draft, options, progress, plan->work / 2);
      for (int x : plan->order) eliminate(draft, x);
    }
    if (draft.changed()) search(draft, options, progress, kForever);
  }
  run_strategy(problem, options, progress);
}

}  // namespace berge
