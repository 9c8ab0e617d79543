#include "dual/engine.hpp"

#include "dual/annealing.hpp"
#include "dual/dive.hpp"
#include "dual/granularity.hpp"
#include "dual/improver.hpp"
#include "dual/relax.hpp"
#include "dual/targets.hpp"
#include "dual/tree.hpp"
#include "products/merge.hpp"

namespace berge::dual {
namespace {

// The work that goes to looking for solutions, for each unit that goes to the proof. The last
// target is just below the best solution, which is then probably optimal.
constexpr double kPrimalShare = 0.5;
constexpr double kLastPrimalShare = 0.1;

// Beyond this, a solution should not wait for the root to cool.
constexpr std::int64_t kLongAnnealing = 1'000'000'000;

class DualEngine final : public Engine {
 public:
  DualEngine(const Problem& problem, const Options& options, Progress& progress)
      : problem_(problem),
        options_(options),
        progress_(progress),
        random_(options.seed),
        climber_(problem, options, progress),
        tree_(climber_) {}

  bool run(std::int64_t until) override {
    if (!annealing_ && !build()) return false;
    while (progress_.work() < until) {
      const bool cold = annealing_->is_cold();
      if (dive_ || (cold && !dived_)) {
        improve(false);
      } else if (credit_ > 0) {
        improve(options_.uses(Technique::kNeighbourhoods));
      } else {
        cold ? prove() : cool();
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
    return true;
  }

  void cool() {
    const std::int64_t before = progress_.work();
    annealing_->cool();
    const std::int64_t work = progress_.work() - before;
    if ((annealing_work_ += work) > kLongAnnealing) credit_ += work * kPrimalShare;
  }

  void improve(bool by_neighbourhood) {
    const std::int64_t before = progress_.work();
    const Cost upper = progress_.upper();
    if (by_neighbourhood) {
      if (!improver_) improver_.emplace(climber_, *annealing_, options_.seed);
      improver_->step();
    } else {
      dive();
    }
    const std::int64_t work = progress_.work() - before;
    primal_work_ += work;
    credit_ -= work + 1;
    // Nothing matters more than a first solution, as long as the guess is being mended.
    if (improver_ && improver_->is_mending()) credit_ = std::max(credit_, 1.0);
    // A success earns half as much time again as all that came before it.
    if (progress_.upper() < upper && dived_) credit_ = std::max(credit_, 0.5 * primal_work_);
  }

  // One step at a time, for a whole dive can be long and other engines are waiting.
  void dive() {
    if (!dive_) {
      dive_.emplace(climber_, annealing_->root(), annealing_->diving_temperature(random_),
                    climber_.cutoff());
      dived_ |= annealing_->is_cold();
    } else if (!dive_->step()) {
      if (!dive_->found().empty()) climber_.price(dive_->found());
      dive_.reset();
    }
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
    credit_ += work * (tree_.cutoff() < climber_.cutoff() ? kPrimalShare : kLastPrimalShare);
    if (!tree_.exhausted()) return;
    targets_.refuted(proof_work_);
    climber_.raise_lower(tree_.cutoff() + problem_.unit());
  }

  const Problem& problem_;
  const Options& options_;
  Progress& progress_;
  Random random_;
  Climber climber_;
  std::optional<Annealing> annealing_;
  std::int64_t annealing_work_ = 0;
  Tree tree_;
  Targets targets_;
  std::int64_t proof_work_ = 0;  // on the current target
  std::optional<Improver> improver_;
  std::optional<Dive> dive_;
  bool dived_ = false;  // from the cold root
  std::int64_t primal_work_ = 0;
  double credit_ = 0;  // the work that the search for solutions may do before the proof goes on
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
