#include "dual/engine.hpp"

#include "dual/annealing.hpp"
#include "dual/granularity.hpp"
#include "dual/primal.hpp"
#include "dual/proof.hpp"
#include "dual/relax.hpp"
#include "parallel/seeded.hpp"
#include "products/merge.hpp"

namespace berge::dual {
namespace {

// An assistant's ascent, path and neighbourhoods take about this many times the root's memory.
constexpr std::size_t kRootsPerAssistant = 12;

class DualEngine final : public Engine {
 public:
  DualEngine(const Problem& problem, const Options& options, Progress& progress)
      : problem_(problem),
        options_(options),
        progress_(progress),
        climber_(problem, options, progress),
        proof_(climber_, options) {}

  // An assistant starts from the leader's cold root, with a search for solutions of its own.
  DualEngine(const DualEngine& leader, Progress& progress, std::uint64_t seed)
      : problem_(leader.problem_),
        options_(seeded(leader.options_, seed)),
        progress_(progress),
        climber_(problem_, options_, progress),
        annealing_(std::in_place, climber_, *leader.annealing_),
        proof_(climber_, options_, leader.proof_) {
    climber_.step = leader.climber_.step, climber_.blur = leader.climber_.blur;
    primal_.emplace(climber_, *annealing_, options_);
  }

  bool run(std::int64_t until) override {
    if (!annealing_ && !build()) return false;
    while (progress_.work() < until) {
      const std::int64_t before = progress_.work();
      if (primal_->is_due()) {
        primal_->step();
      } else if (proof_.leads() && !annealing_->is_cold()) {
        annealing_->cool();
        primal_->annealed(progress_.work() - before);
      } else if (proof_.step(annealing_->root())) {
        primal_->proved(progress_.work() - before, proof_.is_last());
      } else {
        break;
      }
    }
    return true;
  }

  std::unique_ptr<Engine> assistant(Progress& progress, std::uint64_t seed) override {
    if (!annealing_ || !annealing_->is_cold()) return nullptr;
    const std::size_t bytes = kRootsPerAssistant * annealing_->root().bytes();
    if (assistants_ > 0 && (assistants_ + 1) * bytes > options_.memory) return nullptr;
    ++assistants_;
    return std::make_unique<DualEngine>(*this, progress, seed);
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

  const Problem& problem_;
  const Options options_;
  Progress& progress_;
  Climber climber_;
  std::optional<Annealing> annealing_;
  Proof proof_;
  std::optional<Primal> primal_;
  int assistants_ = 0;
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
