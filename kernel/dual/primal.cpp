#include "dual/primal.hpp"

namespace berge::dual {
namespace {

// The work that goes to looking for solutions, for each unit that goes to the proof. The last
// target is just below the best solution, which is then probably optimal.
constexpr double kShare = 0.5;
constexpr double kLastShare = 0.1;

// Beyond this, a solution should not wait for the root to cool.
constexpr std::int64_t kLongAnnealing = 1'000'000'000;

}  // namespace

Primal::Primal(Climber& climber, const Annealing& annealing, const Options& options)
    : climber_(climber),
      progress_(climber.progress),
      annealing_(annealing),
      options_(options),
      random_(options.seed) {}

bool Primal::is_due() const { return must_dive() || credit_ > 0; }

void Primal::annealed(std::int64_t work) {
  if ((annealing_work_ += work) > kLongAnnealing) credit_ += work * kShare;
}

void Primal::proved(std::int64_t work, bool last) {
  credit_ += work * (last ? kLastShare : kShare);
}

void Primal::step() {
  const std::int64_t before = progress_.work();
  const Cost upper = progress_.upper();
  if (!must_dive() && options_.uses(Technique::kNeighbourhoods)) {
    if (!improver_) improver_.emplace(climber_, annealing_, options_.seed);
    improver_->step();
  } else {
    dive();
  }
  const std::int64_t work = progress_.work() - before;
  work_ += work;
  credit_ -= work + 1;
  // Nothing matters more than a first solution, as long as the guess is being mended.
  if (improver_ && improver_->is_mending()) credit_ = std::max(credit_, 1.0);
  // A success earns half as much time again as all that came before it.
  if (progress_.upper() < upper && dived_) credit_ = std::max(credit_, 0.5 * work_);
}

// One step at a time, for a whole dive can be long and other engines are waiting.
void Primal::dive() {
  if (!dive_) {
    dive_.emplace(climber_, annealing_.root(), annealing_.diving_temperature(random_),
                  climber_.cutoff());
    dived_ |= annealing_.is_cold();
  } else if (!dive_->step()) {
    if (!dive_->found().empty()) climber_.price(dive_->found());
    dive_.reset();
  }
}

}  // namespace berge::dual
