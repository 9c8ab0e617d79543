#include "dual/engine.hpp"

#include "dual/annealing.hpp"
#include "dual/granularity.hpp"
#include "dual/primal.hpp"
#include "dual/proof.hpp"
#include "dual/relax.hpp"
#include "parallel/assistants.hpp"
#include "products/merge.hpp"
#include "sequences/descent.hpp"

namespace berge::dual {
namespace {

// An assistant's ascent, path and neighbourhoods take about this many times the root's memory.
constexpr std::size_t kRootsPerAssistant = 12;
// Once the root's ascent has taken this many grains, assistants do not wait for its end.
constexpr std::int64_t kLongAscent = 100;

// The root as the leader's last stage left it.
class LatestRoot {
 public:
  struct Copy {
    Annealing annealing;
    float blur;
  };

  void set(Climber& climber, const Annealing& annealing) {
    auto copy = std::make_shared<const Copy>(Copy{{climber, annealing}, climber.blur});
    const std::lock_guard lock(mutex_);
    copy_.swap(copy);
  }
  std::shared_ptr<const Copy> get() {
    const std::lock_guard lock(mutex_);
    return copy_;
  }

 private:
  std::mutex mutex_;
  std::shared_ptr<const Copy> copy_;
};

class DualEngine final : public Engine {
 public:
  DualEngine(const Problem& problem, const Options& options, Progress& progress)
      : problem_(problem),
        options_(options),
        progress_(progress),
        climber_(problem, options, progress),
        proof_(climber_, options) {}

  // An assistant starts from the leader's root, with a search for solutions of its own.
  DualEngine(const DualEngine& leader, Progress& progress, std::uint64_t seed)
      : problem_(leader.problem_),
        options_(seeded(leader.options_, seed)),
        progress_(progress),
        climber_(problem_, options_, progress),
        annealing_(std::in_place, climber_, *leader.annealing_),
        proof_(climber_, options_, leader.proof_),
        latest_(leader.latest_),
        adopted_(latest_->get()) {
    climber_.step = leader.climber_.step, climber_.blur = leader.climber_.blur;
    primal_.emplace(climber_, *annealing_, options_);
    if (leader.descent_) descent_.emplace(problem_, leader.descent_->blocks(), seed, progress);
  }

  bool run(std::int64_t until) override {
    if (!annealing_ && !factors_) merge();
    while (progress_.work() < until) {
      if (descent_ && descent_->is_due()) {
        descent_->step();
        continue;
      }
      if (!annealing_ && !build()) return false;
      const std::int64_t before = progress_.work();
      if (!step()) break;
      if (descent_ && !only_cools()) descent_->earn(progress_.work() - before);
    }
    return true;
  }

  std::unique_ptr<Engine> assistant(Progress& progress, std::uint64_t seed) override {
    if (!annealing_) return nullptr;
    if (!annealing_->is_cold() && cooling_work_ <= kLongAscent * options_.grain) return nullptr;
    const std::size_t bytes = kRootsPerAssistant * annealing_->root().bytes();
    if (assistants_ >= most_assistants(options_, bytes)) return nullptr;
    ++assistants_;
    return std::make_unique<DualEngine>(*this, progress, seed);
  }

 private:
  void merge() {
    const bool merges = options_.uses(Technique::kProducts);
    factors_ = merges ? merge_sequences(problem_, progress_) : problem_.factors();
    if (!options_.uses(Technique::kDescent)) return;
    if (auto blocks = sequences::Blocks::find(problem_, *factors_, progress_)) {
      descent_.emplace(problem_, std::move(blocks), options_.seed, progress_);
      while (descent_->is_due()) descent_->step();
    }
  }

  bool build() {
    auto relaxed = relax(problem_, *factors_, progress_);
    factors_.reset();
    if (!relaxed) return false;
    if (relaxed->is_exact && options_.uses(Technique::kGranularity)) {
      climber_.step = granularity(relaxed->relaxation, problem_.unit(), progress_);
    }
    annealing_.emplace(climber_, std::move(relaxed->relaxation));
    primal_.emplace(climber_, *annealing_, options_);
    return true;
  }

  // Nobody else can climb the root, so meanwhile it leaves the solutions to its assistants.
  bool only_cools() const { return assistants_ && !annealing_->is_cold(); }

  // Returns false if there is nothing to do but wait for the others.
  bool step() {
    const std::int64_t before = progress_.work();
    if (primal_->is_due()) {
      primal_->step();
    } else if (proof_.leads() && !annealing_->is_cold()) {
      cool();
    } else if (!proof_.leads() && adopt_root()) {
      return true;
    } else if (proof_.step(annealing_->root())) {
      primal_->proved(progress_.work() - before, proof_.is_last());
    } else if (!annealing_->is_cold()) {
      // Until there is a tree to share, all of an assistant's time goes to solutions.
      primal_->proved(options_.grain, false);
    } else {
      return false;
    }
    return true;
  }

  void cool() {
    const std::int64_t before = progress_.work();
    annealing_->cool();
    const std::int64_t work = progress_.work() - before;
    cooling_work_ += work;
    assistants_ ? latest_->set(climber_, *annealing_) : primal_->annealed(work);
  }

  // Returns whether there was a newer one. It takes the place of the old, where `primal_` reads it.
  bool adopt_root() {
    const auto latest = latest_->get();
    if (latest == adopted_) return false;
    adopted_ = latest;
    // It may have been reduced below a solution that this thread has not seen.
    progress_.sync();
    annealing_.emplace(climber_, latest->annealing);
    climber_.blur = latest->blur;
    return true;
  }

  const Problem& problem_;
  const Options options_;
  Progress& progress_;
  Climber climber_;
  std::optional<std::vector<std::shared_ptr<const Factor>>> factors_;  // until they are relaxed
  std::optional<sequences::Descent> descent_;
  std::optional<Annealing> annealing_;
  Proof proof_;
  std::optional<Primal> primal_;
  std::shared_ptr<LatestRoot> latest_ = std::make_shared<LatestRoot>();
  std::shared_ptr<const LatestRoot::Copy> adopted_;
  std::int64_t cooling_work_ = 0;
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
