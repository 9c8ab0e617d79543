#include "equalities/engine.hpp"

#include <cmath>
#include <limits>

#include "equalities/basis.hpp"
#include "equalities/completion.hpp"
#include "equalities/halves.hpp"
#include "equalities/lattice.hpp"

namespace berge::equalities {
namespace {

// About a day.
constexpr double kMostWork = 1e14;
// The lattice goes first unless it looks this many times slower than meeting in the middle, plus a
// little: it finds solutions early, and uses them to prune.
constexpr double kLatticeBias = 10;
constexpr double kLittleWork = 1e7;
// Equalities are knotty if each is met by less than one random assignment in this many.
constexpr double kKnottyOdds = 50;
// The search for solutions without hope of a proof: its least length, and the most that the first
// solution may be expected to take.
constexpr double kTrialWork = 5e8;
constexpr double kMostTrialWork = 1e11;

// Completes the solutions that `enumerator` lists, and returns what stopped it.
Enumerator::Step complete_all(Enumerator& enumerator, Completion& completion,
                              std::vector<int>& choices, const Progress& progress,
                              std::int64_t until) {
  while (completion.finish(until) && progress.work() < until) {
    const Enumerator::Step step = enumerator.next(until, choices);
    if (step != Enumerator::Step::kFound) return step;
    completion.start(choices);
  }
  return Enumerator::Step::kPaused;
}

class Assistant final : public Engine {
 public:
  Assistant(const Problem& problem, const EqualitySystem& system,
            std::unique_ptr<Enumerator> enumerator, std::uint64_t seed, Progress& progress)
      : progress_(progress),
        completion_(problem, system, seed, progress),
        choices_(system.unknowns.size()),
        enumerator_(std::move(enumerator)) {}

  bool run(std::int64_t until) override {
    complete_all(*enumerator_, completion_, choices_, progress_, until);
    return true;
  }

 private:
  Progress& progress_;
  Completion completion_;
  std::vector<int> choices_;
  std::unique_ptr<Enumerator> enumerator_;
};

class JointEqualities final : public EqualitiesEngine {
 public:
  JointEqualities(const Problem& problem, EqualitySystem system, const Options& options,
                  Progress& progress)
      : problem_(problem),
        progress_(progress),
        system_(std::move(system)),
        completion_(problem, system_, options.seed, progress),
        choices_(system_.unknowns.size()),
        // Without costs or other factors, the first solution ends the run.
        any_will_do_(problem.top() == problem.unit() && !std::ranges::count(system_.implied, 0)) {
    if (system_.contradictory) return;
    const auto statistics = system_.statistics();
    solutions_ = std::exp(std::min(200.0, statistics.log_solutions));
    spare_ = meet_in_the_middle(system_, progress);
    if (options.uses(Technique::kLattice)) {
      enumerator_ = lattice_enumerator(system_, statistics, progress);
    }
    if (!enumerator_ ||
        (spare_ && enumerator_->estimate() > kLatticeBias * work_of(*spare_) + kLittleWork)) {
      enumerator_ = std::move(spare_);
    }
    const double rarity = statistics.log_choices - statistics.log_solutions;
    is_knotty_ = statistics.rank > 1 && rarity > statistics.rank * std::log(kKnottyOdds);
  }

  // Where a proof is out of reach, it may yet find solutions that branching would not.
  bool is_promising() const {
    if (estimate() <= kMostWork) return true;
    if (!enumerator_ || !is_knotty_) return false;
    const double first = work_of(*enumerator_) / std::max(1.0, solutions_);
    return first <= kMostTrialWork && spent_ <= kTrialWork + 10 * first;
  }

  double estimate() const override {
    if (system_.contradictory) return 0;
    if (!enumerator_) return std::numeric_limits<double>::infinity();
    return work_of(*enumerator_) / (any_will_do_ ? std::max(1.0, solutions_) : 1);
  }

  bool run(std::int64_t until) override {
    const std::int64_t before = progress_.work();
    advance(until);
    spent_ += progress_.work() - before;
    return is_promising();
  }

  std::unique_ptr<Engine> assistant(Progress& progress, std::uint64_t seed) override {
    auto part = enumerator_ ? enumerator_->assistant(progress) : nullptr;
    return part ? std::make_unique<Assistant>(problem_, system_, std::move(part), seed, progress)
                : nullptr;
  }

 private:
  double work_of(const Enumerator& enumerator) const {
    return enumerator.estimate() + solutions_ * completion_.estimate();
  }

  void advance(std::int64_t until) {
    while (!system_.contradictory) {
      try {
        const auto step = complete_all(*enumerator_, completion_, choices_, progress_, until);
        if (step == Enumerator::Step::kExhausted) break;
        return;
      } catch (const OutOfPrecision&) {
        enumerator_ = std::move(spare_);
        if (!is_promising()) return;
      }
    }
    progress_.sync();
    // Had the witness been listed and completed, it would no longer beat the best solution.
    Progress::audit(!progress_.witness(), "the enumeration of joint equalities");
    progress_.raise_lower(kForbidden);
  }

  const Problem& problem_;
  Progress& progress_;
  EqualitySystem system_;
  Completion completion_;
  std::vector<int> choices_;
  bool any_will_do_;
  bool is_knotty_ = false;
  std::int64_t spent_ = 0;
  double solutions_ = 0;  // expected
  std::unique_ptr<Enumerator> enumerator_;
  std::unique_ptr<Enumerator> spare_;  // for when the lattice's numbers grow too large
};

}  // namespace
}  // namespace berge::equalities

namespace berge {

std::unique_ptr<EqualitiesEngine> equalities_engine(const Problem& problem, const Options& options,
                                                    Progress& progress) {
  if (!options.uses(Technique::kEqualities)) return nullptr;
  auto system = equalities::find_equalities(problem, progress);
  if (!system) return nullptr;
  auto engine =
      std::make_unique<equalities::JointEqualities>(problem, std::move(*system), options, progress);
  return engine->is_promising() ? std::move(engine) : nullptr;
}

}  // namespace berge
