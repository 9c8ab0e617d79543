#include "dual/engine.hpp"

#include <ctime>

#include "dual/dive.hpp"
#include "dual/improver.hpp"
#include "dual/relax.hpp"
#include "dual/targets.hpp"
#include "dual/tree.hpp"
#include "dual/tune.hpp"
#include "products/merge.hpp"

namespace berge {
namespace {

const bool kLog = tune("LOG", 0);
const float kCooling = tune("ANNEAL", 0.5);
const float kColdest = tune("TEND", 0.004);
const int kRootSteps = tune("RSTEPS", 50);
const double kShareOpen = tune("SHARE", 0.3);
const double kShareLast = tune("SHARE2", 0.08);

class DualEngine final : public Engine {
 public:
  DualEngine(const Problem& problem, const Options& options, Progress& progress)
      : problem_(problem),
        options_(options),
        progress_(progress),
        climber_(problem, options, progress),
        tree_(climber_),
        targets_(problem.unit()) {}

  void log(const char* what, double x = 0) {
    const double u = problem_.unit();
    if (kLog)
      printf(
          "%7.3f w%7.1f %-8s %9.3f  bound %.3f lb %.0f ub %.0f vars %zu gates %zu rows %zu nodes "
          "%ld blur %.1f\n",
          (std::clock() - t0_) * 1e-6, progress_.work() * 1e-6, what, x, root_.bound / u,
          progress_.lower() / u, progress_.upper() / u, root_.variables.size(), root_.gates.size(),
          root_.rows.size(), progress_.nodes(), climber_.blur),
          fflush(stdout);
  }

  bool run(std::int64_t until) override {
    if (temperature_ == 0 && !build()) return false;
    while (progress_.work() < until) {
      if (temperature_ > coldest()) {
        cool();
      } else if (dives_ == 0 || credit_ > 0) {
        improve();
      } else {
        prove();
      }
    }
    return true;
  }

 private:
  bool build() {
    const bool merges = options_.uses(Technique::kProducts);
    auto relaxation = relax(
        problem_, merges ? merge_sequences(problem_, progress_) : problem_.factors(), progress_);
    if (!relaxation) return false;
    root_ = std::move(*relaxation);
    log("built");
    tighten({});
    // The mean of the costs that a choice can turn on.
    double total = problem_.unit(), count = 1;
    const auto weigh = [&](Cost cost) {
      if (cost > 0 && !is_forbidden(cost)) total += cost, ++count;
    };
    for (const Gate& gate : root_.gates) weigh(gate.cost);
    double steepest = 0;
    for (const Row& row : root_.rows) {
      for (Cost rate : {row.under, row.over}) {
        if (!is_forbidden(rate)) steepest += static_cast<double>(rate) / root_.rows.size();
      }
    }
    temperature_ = hot_ = tune("T0", 1) * std::max(total / count, steepest);
    return true;
  }

  // The distance to the optimum, as far as it can be told. Much finer bounds would be wasted.
  float coldest() const {
    const Cost gap = std::min(progress_.upper() - root_.bound, std::abs(root_.bound));
    return kColdest * std::max(problem_.unit(), gap / 200);
  }

  void cool() {
    const double before = root_.bound;
    const float gain = climber_.climb(root_, temperature_, kRootSteps, progress_.cutoff());
    progress_.offer(climber_.round(root_));
    tighten(climber_.shifts);
    // Halving the temperature wins back half of what smoothing loses.
    stages_.push_back({temperature_, static_cast<double>(root_.bound)});
    climber_.blur = 4;
    for (int k = std::max<int>(0, stages_.size() - 6); k + 3 < stages_.size(); ++k) {
      climber_.blur =
          std::max<float>(climber_.blur, (root_.bound - stages_[k].second) / stages_[k].first);
    }
    temperature_ *= kCooling;
    log("anneal", (before + gain) / problem_.unit());
  }

  void tighten(const Shifts& shifts) {
    const bool open = climber_.reducer.reduce(root_, shifts, {}, progress_.cutoff(), root_);
    if (open && root_.variables.empty()) progress_.offer(root_.assignment);
    progress_.raise_lower(open && !root_.variables.empty() ? root_.bound : kForbidden);
  }

  void improve() {
    const std::int64_t before = progress_.work();
    const Cost upper = progress_.upper();
    const bool searches = progress_.has_solution() && options_.uses(Technique::kNeighbourhoods);
    if (dives_ > 0 && searches) {
      if (!improver_) improver_.emplace(climber_, root_, hot_, options_.seed);
      improver_->step();
    } else {
      const float heat = tune("DT", 25) * temperature_ * (1 << dives_ % 4);
      const auto found = dive(climber_, root_, heat, tune("PACE", 0.1), progress_.cutoff());
      if (!found.empty()) progress_.offer(found);
      ++dives_;
      log("dive");
    }
    const std::int64_t work = progress_.work() - before;
    primal_work_ += work;
    // A success earns as much time again as all that came before it.
    credit_ = progress_.upper() < upper
                  ? std::max<double>(credit_, tune("EARN", 0.5) * primal_work_)
                  : credit_ - work;
    if (progress_.upper() < upper) log("better");
  }

  void prove() {
    const std::int64_t before = progress_.work();
    if (tree_.exhausted() || tree_.cutoff() < progress_.lower()) {
      tree_.start(root_, {}, targets_.next(progress_));
      proof_work_ = 0;
    }
    tree_.lower_cutoff(progress_.cutoff());
    tree_.run(progress_.work() + 1);
    const std::int64_t work = progress_.work() - before;
    proof_work_ += work;
    const double share = tree_.cutoff() < progress_.cutoff() ? kShareOpen : kShareLast;
    credit_ += work * share / (1 - share);
    if (!tree_.exhausted()) return;
    log("tree", tree_.cutoff() / problem_.unit());
    targets_.refuted(proof_work_);
    progress_.raise_lower(tree_.cutoff() + problem_.unit());
  }

  std::clock_t t0_ = std::clock();
  const Problem& problem_;
  const Options& options_;
  Progress& progress_;
  Climber climber_;
  Relaxation root_;
  float hot_ = 0;
  float temperature_ = 0;
  std::vector<std::pair<float, double>> stages_;  // each temperature so far, and the bound it gave
  Tree tree_;
  Targets targets_;
  std::int64_t proof_work_ = 0;  // on the current target
  std::optional<Improver> improver_;
  int dives_ = 0;
  std::int64_t primal_work_ = 0;
  double credit_ = 0;  // the work that the search for solutions may do before the proof goes on
};

}  // namespace

std::unique_ptr<Engine> dual_engine(const Problem& problem, const Options& options,
                                    Progress& progress) {
  if (!options.uses(Technique::kSmoothing)) return nullptr;
  return std::make_unique<DualEngine>(problem, options, progress);
}

}  // namespace berge
