#include "equalities/lattice.hpp"

#include <cmath>

#include "equalities/walker.hpp"

namespace berge::equalities {
namespace {

constexpr int kMostColumns = 160;
// After block reduction, each Gram-Schmidt vector is about this much longer than the next.
constexpr double kDecay = 1.03;
// Tours of block reduction go on, with growing blocks, until they have taken this share of the work
// that the walk would then take, or until so many with the largest blocks have gained nothing.
constexpr double kReductionShare = 0.15;
constexpr int kMostIdleTours = 4;
constexpr int kFirstBlock = 10;
constexpr int kBlockGrowth = 2;
constexpr int kLargestBlock = 44;
// From this block on, each basis is a new chance for a short gamble.
constexpr int kGamblingBlock = 20;
// Before the full walk come gambles of growing leeway, while they take at most this share of it.
constexpr double kGambleShare = 0.15;
constexpr double kLeewayStep = 0.06;

class Lattice final : public Enumerator {
 public:
  Lattice(Columns columns, int rank, double log_spread, Progress& progress)
      : progress_(progress),
        columns_(std::move(columns)),
        basis_(columns_.bounds, progress),
        walker_(columns_, progress) {
    const int n = columns_.size(), d = std::max(1, n - rank);
    double log_volume = log_spread;
    for (Sum bound : columns_.bounds) log_volume += std::log(2.0 / bound);
    Vector lengths;
    for (int i = 0; i < d; ++i) {
      lengths.push_back(std::exp(log_volume / d) * std::pow(kDecay, (d - 1) / 2.0 - i));
    }
    expected_ = walk_estimate(lengths, n, kFullLeeway);
  }

  double estimate() const override { return 50 * std::pow(columns_.size(), 3) + expected_; }

  Step next(std::int64_t until, std::vector<int>& choices) override {
    while (phase_ != Phase::kDone) {
      if (progress_.work() >= until) return Step::kPaused;
      const std::int64_t before = progress_.work();
      if (phase_ == Phase::kImposing) {
        impose_next();
      } else if (phase_ == Phase::kReducing) {
        improve_next();
        reducing_ += progress_.work() - before;
      } else if (basis_.dimension() == 0) {
        phase_ = Phase::kDone;
        if (columns_.decode(basis_.origin(), choices)) return Step::kFound;
      } else if (const Step step = walk_on(until, choices); step != Step::kPaused) {
        return step;
      }
    }
    return Step::kExhausted;
  }

  std::unique_ptr<Enumerator> assistant(Progress& progress) override {
    return std::make_unique<Walker>(walker_, progress);
  }

 private:
  enum class Phase { kImposing, kReducing, kProbing, kWalking, kDone };

  double walk_work(double leeway) const {
    Vector lengths;
    for (int i = 0; i < basis_.dimension(); ++i) lengths.push_back(basis_.length(i));
    return walk_estimate(lengths, columns_.size(), leeway);
  }

  void impose_next() {
    if (!basis_.impose(columns_.rows[row_], columns_.targets[row_])) {
      phase_ = Phase::kDone;
    } else if (++row_ == columns_.rows.size()) {
      end_tour();
    }
  }

  void improve_next() {
    basis_.improve(position_, block_);
    if (++position_ + 1 < basis_.dimension()) return;
    position_ = 0;
    block_ = std::min(block_ + kBlockGrowth, kLargestBlock);
    end_tour();
  }

  void end_tour() {
    basis_.reduce();
    const double work = walk_work(kFullLeeway);
    const bool gained = !best_ || work < 0.95 * least_work_;
    idle_tours_ = gained || block_ < kLargestBlock ? 0 : idle_tours_ + 1;
    if (!best_ || work < least_work_) best_ = basis_, least_work_ = work;

    if (basis_.dimension() <= kFirstBlock || idle_tours_ == kMostIdleTours ||
        reducing_ >= kReductionShare * least_work_) {
      basis_ = std::move(*best_);
      expected_ = least_work_;
      phase_ = Phase::kWalking;
      if (basis_.dimension() > 0) start_walk(kLeewayStep);
    } else if (block_ >= kGamblingBlock && probing_ < reducing_) {
      phase_ = Phase::kProbing;
      start_walk(kLeewayStep / 2);
      // An assistant gambles during the next tour.
      if (walker_.hand_over()) phase_ = Phase::kReducing;
    } else {
      phase_ = Phase::kReducing;
    }
  }

  void start_walk(double leeway) {
    const bool dear = phase_ == Phase::kWalking && walk_work(leeway) > kGambleShare * least_work_;
    leeway_ = dear ? kFullLeeway : std::min(leeway, kFullLeeway);
    walker_.start(basis_, leeway_);
    progress_.spend(2 * columns_.size() * basis_.dimension() * basis_.dimension());
  }

  // Gambles between tours get as much work as the tours.
  Step walk_on(std::int64_t until, std::vector<int>& choices) {
    const std::int64_t before = progress_.work();
    const bool probing = phase_ == Phase::kProbing;
    const Step step =
        walker_.next(probing ? std::min(until, before + reducing_ - probing_) : until, choices);
    if (probing) probing_ += progress_.work() - before;
    if (step == Step::kFound) return step;
    if (probing) {
      if (step == Step::kWaiting || probing_ >= reducing_) phase_ = Phase::kReducing;
    } else if (step == Step::kWaiting) {
      if (!walker_.is_over()) return step;
      leeway_ == kFullLeeway ? void(phase_ = Phase::kDone) : start_walk(leeway_ + kLeewayStep);
    }
    return Step::kPaused;
  }

  Progress& progress_;
  Columns columns_;
  Basis basis_;
  double expected_;  // the work of the full walk; a guess until the reduction is over
  Phase phase_ = Phase::kImposing;
  int row_ = 0;

  int block_ = kFirstBlock;
  int position_ = 0;
  int idle_tours_ = 0;
  std::optional<Basis> best_;  // a tour can also make the walk longer
  double least_work_ = 0;
  std::int64_t reducing_ = 0;  // the work so far
  std::int64_t probing_ = 0;

  double leeway_ = 0;
  Walker walker_;
};

}  // namespace

std::unique_ptr<Enumerator> lattice_enumerator(const EqualitySystem& system,
                                               const EqualitySystem::Statistics& statistics,
                                               Progress& progress) {
  auto columns = Columns::of(system, kMostColumns);
  if (!columns || columns->size() == 0) return nullptr;
  const int rank = statistics.rank + columns->rows.size() - system.targets.size();
  return std::make_unique<Lattice>(std::move(*columns), rank, statistics.log_spread, progress);
}

}  // namespace berge::equalities
