#include "search/solver.hpp"

#include "dual/engine.hpp"
#include "equalities/engine.hpp"
#include "learning/engine.hpp"
#include "search/best_first.hpp"
#include "search/decode.hpp"

namespace berge {
namespace {

constexpr std::int64_t kForever = std::numeric_limits<std::int64_t>::max();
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

void filter_root(DepthFirst& search, Level level, Progress& progress) {
  progress.raise_lower(search.filter_root(level) ? search.node_bound() : kForbidden);
}

void run(const Problem& problem, const Options& options, Progress& progress) {
  if (!options.witness.empty()) adopt_witness(problem, options.witness, progress);
  if (!options.start.empty()) complete(problem, options.start, progress);

  const bool automatic = options.level == Level::kAuto;
  const Level first =
      automatic ? Level::kDirectional : std::min(options.level, Level::kDirectional);
  DepthFirst search(problem, progress, first, options.seed);
  filter_root(search, first, progress);
  if (options.uses(Technique::kDecoding)) decode(search.network(), progress);
  filter_root(search, options.level, progress);

  std::vector<std::unique_ptr<Engine>> engines;
  if (automatic) {
    engines.push_back(dual_engine(problem, options, progress));
    engines.push_back(equalities_engine(problem, options, progress));
    engines.push_back(learning_engine(problem, options, progress));
  }
  bool branching = !automatic || options.uses(Technique::kBranching);
  if (branching) engines.push_back(std::make_unique<BestFirst>(search, progress, options));
  while (true) {
    std::erase(engines, nullptr);
    if (engines.empty()) engines.push_back(std::make_unique<BestFirst>(search, progress, options));
    for (auto& engine : engines) {
      if (!engine->run(progress.work() + 5'000'000)) engine.reset();
    }
  }
}

}  // namespace

StopReason solve(const Problem& problem, const Options& options, Progress& progress) {
  try {
    run(problem, options, progress);
  } catch (const Stopped& stopped) {
    return stopped.reason;
  }
  return StopReason::kProof;
}

StopReason bound(const Problem& problem, Level level, Progress& progress) {
  try {
    DepthFirst search(problem, progress, level, 0);
    filter_root(search, level, progress);
  } catch (const Stopped& stopped) {
    return stopped.reason;
  }
  return StopReason::kProof;
}

}  // namespace berge
