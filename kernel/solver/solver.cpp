#include "solver/solver.hpp"

#include "core/engine.hpp"
#include "presolve/presolve.hpp"
#include "search/depth_first.hpp"
#include "strategy/strategy.hpp"

namespace berge {
namespace {

constexpr std::int64_t kCompletionBacktracks = 1000;

// Offers an assignment that extends `values`: the best one, if a short search finds it.
void complete(const Problem& problem, const std::vector<int>& values, Progress& progress) {
  std::vector<Decision> decisions;
  for (int x = 0; x < values.size(); ++x) {
    if (values[x] >= 0) decisions.push_back({x, values[x], values[x], true});
  }
  if (decisions.size() == problem.variables()) return void(progress.offer(values));
  DepthFirst search(problem, progress, Level::kDirectional, 0);
  if (!search.filter_root(Level::kDirectional)) return;
  search.start(decisions, 0);
  search.run(kCompletionBacktracks, kForever);
}

void adopt_witness(const Problem& problem, const std::vector<int>& values, Progress& progress) {
  Progress aside(problem, {});
  try {
    complete(problem, values, aside);
  } catch (const Stopped&) {
  }
  if (aside.has_solution()) progress.set_witness(aside.solution());
}

}  // namespace

StopReason solve(const Problem& problem, const Options& options, Progress& progress) {
  try {
    if (!options.witness.empty()) adopt_witness(problem, options.witness, progress);
    if (!options.start.empty()) complete(problem, options.start, progress);
    progress.sync();
    if (options.level == Level::kAuto) presolve_and_search(problem, options, progress);
    run_strategy(problem, options, progress);
  } catch (const Stopped& stopped) {
    return stopped.reason;
  }
}

StopReason bound(const Problem& problem, Level level, Progress& progress) {
  try {
    DepthFirst search(problem, progress, level, 0);
    progress.raise_lower(search.filter_root(level) ? search.node_bound() : kForbidden);
  } catch (const Stopped& stopped) {
    return stopped.reason;
  }
  return StopReason::kProof;
}

}  // namespace berge
