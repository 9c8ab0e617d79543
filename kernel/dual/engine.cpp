#include "dual/engine.hpp"

#include "dual/annealing.hpp"
#include "dual/granularity.hpp"
#include "dual/primal.hpp"
#include "dual/relax.hpp"
#include "dual/targets.hpp"
#include "dual/tree.hpp"
#include "products/merge.hpp"

namespace berge::dual {
namespace {

class DualEngine final : public Engine {
 public:
  DualEngine(const Problem& problem, const Options& options, Progress& progress)
      : problem_(problem),
        options_(options),
        progress_(progress),
        climber_(problem, options, progress),
        tree_(climber_) {}

  bool run(std::int64_t until) override {
    if (!annealing_ && !build()) return false;
    while (progress_.work() < until) {
      if (primal_->is_due()) {
        primal_->step();
      } else {
        annealing_->is_cold() ? prove() : cool();
      }
    }
    return true;
  }

 private:
  bool build() {
    const bool merges = options_.uses(Technique::kProducts);
    auto relaxed = relax(
        problem_, merges ? merge_sequences(problem_, progress_) : problem_.factors(), progress_);
    if (!relaxed) return false;
    if (relaxed->is_exact && options_.uses(Technique::kGranularity)) {
      climber_.step = granularity(relaxed->relaxation, problem_.unit(), progress_);
    }
    annealing_.emplace(climber_, std::move(relaxed->relaxation));
    primal_.emplace(climber_, *annealing_, options_);
    return true;
  }

  void cool() {
    const std::int64_t before = progress_.work();
    annealing_->cool();
    primal_->annealed(progress_.work() - before);
  }

  void prove() {
    const std::int64_t before = progress_.work();
    climber_.raise_lower(progress_.lower());
    if (tree_.exhausted() || tree_.cutoff() < progress_.lower()) {
      tree_.start(annealing_->root(), targets_.next(progress_, climber_.step));
      proof_work_ = 0;
    }
    tree_.lower_cutoff(climber_.cutoff());
    if (!tree_.exhausted()) tree_.visit();
    const std::int64_t work = progress_.work() - before;
    proof_work_ += work;
    primal_->proved(work, tree_.cutoff() >= climber_.cutoff());
    if (!tree_.exhausted()) return;
    targets_.refuted(proof_work_);
    climber_.raise_lower(tree_.cutoff() + problem_.unit());
  }

  const Problem& problem_;
  const Options& options_;
  Progress& progress_;
  Climber climber_;
  std::optional<Annealing> annealing_;
  Tree tree_;
  Targets targets_;
  std::int64_t proof_work_ = 0;  // on the current target
  std::optional<Primal> primal_;
};

}  // namespace
}  // namespace berge::dual

namespace berge {

std::unique_ptr<Engine> dual_engine(const Problem& problem, const Options& options,
                                    Progress& progress) {
  if (!options.uses(Technique::kSmoothing)) return nullptr;
  return std::make_unique<dual::DualEngine>(problem, options, progress);
}

}  // namespace berge
