// A decision near the root sets the size of all below it, so it is worth trying several times as
// many candidates as the search itself does.
#include <array>

#include "dual/annealing.hpp"
#include "dual/relax.hpp"
#include "products/merge.hpp"
#include "splitting/split.hpp"

namespace berge::splitting {
namespace {

using namespace dual;

constexpr int kPairs = kLanes / 2;
// Rounds of candidates are tried until there have been this many, or this much work.
constexpr int kRounds = 6;
constexpr std::int64_t kTrialWork = 30'000'000;
constexpr int kSteps = 12;
constexpr float kCooling = 0.4f;

struct Candidate {
  Decision decision;
  int place;  // of its variable among the unfixed ones
  float balance;
};

class DualNode final : public Node {
 public:
  DualNode(std::shared_ptr<Climber> climber, Relaxation relaxation, std::vector<Decision> decisions)
      : climber_(std::move(climber)), relaxation_(std::move(relaxation)) {
    piece = {std::move(decisions), relaxation_.bound};
    difficulty = -static_cast<double>(relaxation_.bound);
    bytes = relaxation_.bytes();
  }

  std::optional<Children> branch() override {
    Climber& climber = *climber_;
    if (relaxation_.is_separable()) climber.price(relaxation_.decode());
    if (relaxation_.variables.empty() || relaxation_.bound > climber.cutoff()) return Children{};
    // The best solution may still be poor, and then the next total to refute is a better guide.
    const Cost next = std::max(climber.progress.lower(), relaxation_.bound) + climber.step;
    const Cost aim = std::min(climber.cutoff(), next);
    const float temperature = climber.temperature(relaxation_, aim);
    climber.climb(relaxation_, temperature, 0, climber.cutoff());
    const std::vector<Candidate> all = candidates();
    if (all.empty()) return std::nullopt;
    std::array<Shifts, 2> shifts;
    const Candidate& best = strongest(all, temperature, aim, shifts);

    Children children;
    for (int side : {0, 1}) {
      const Decision decision = side ? best.decision.opposite() : best.decision;
      Relaxation child;
      if (!climber.reducer.reduce(relaxation_, shifts[side], excluded(best, side), climber.cutoff(),
                                  child)) {
        continue;
      }
      std::vector<Decision> path = piece.decisions;
      path.push_back(decision);
      children.push_back(std::make_unique<DualNode>(climber_, std::move(child), std::move(path)));
    }
    return children;
  }

 private:
  // For each variable, the value or the run of first values whose probability is nearest a half.
  std::vector<Candidate> candidates() const {
    std::vector<Candidate> all;
    for (int v = 0; v < relaxation_.variables.size(); ++v) {
      const int x = relaxation_.variables[v], first = relaxation_.first_choice[v];
      if (climber_->problem.is_auxiliary(x) || relaxation_.size(v) < 2) continue;
      Candidate best{{x, 0, relaxation_.choices[first].value, true}, v, -1};
      float run = 0;
      for (int choice = first; choice < first + relaxation_.size(v); ++choice) {
        const int value = relaxation_.choices[choice].value;
        const float p = climber_->probabilities[choice];
        if (p * (1 - p) > best.balance) best = {{x, value, value, true}, v, p * (1 - p)};
        run += p;
        if (choice + 1 < first + relaxation_.size(v) && run * (1 - run) > best.balance) {
          best = {{x, 0, value, true}, v, run * (1 - run)};
        }
      }
      all.push_back(best);
    }
    std::ranges::stable_sort(all, std::greater{}, &Candidate::balance);
    return all;
  }

  // The one that raises the bounds of both sides most, and the shifts that do so.
  const Candidate& strongest(const std::vector<Candidate>& all, float temperature, Cost aim,
                             std::array<Shifts, 2>& shifts) const {
    Ascent& ascent = climber_->ascent;
    const Progress& progress = climber_->progress;
    const std::int64_t until = progress.work() + kTrialWork;
    const float enough = 1.5f * (aim - relaxation_.bound) + temperature;
    const int count = std::min<int>(all.size(), kRounds * kPairs);
    int best = 0;
    double best_worth = -1;
    for (int first = 0; first < count && progress.work() < until; first += kPairs) {
      const int lanes = 2 * std::min(kPairs, count - first);
      ascent.load(relaxation_, kLanes);
      for (int lane = 0; lane < lanes; ++lane) {
        for (int choice : excluded(all[first + lane / 2], lane % 2)) ascent.remove(lane, choice);
      }
      for (float heat : {temperature, kCooling * temperature}) {
        ascent.heat(heat);
        for (int step = 0; step < kSteps; ++step) ascent.step();
      }
      const Pack gains = ascent.sharp_gain();
      const auto gain = [&](int lane) -> double {
        return (gains[lane] > 0 ? std::min(gains[lane], enough) : 0) + 0.02 * temperature;
      };
      for (int lane = 0; lane < lanes; lane += 2) {
        if (!(gain(lane) * gain(lane + 1) > best_worth)) continue;
        best = first + lane / 2, best_worth = gain(lane) * gain(lane + 1);
        for (int side : {0, 1}) ascent.shifts(lane + side, shifts[side]);
      }
    }
    return all[best];
  }

  // The choices that the decision rules out, or on side 1 its opposite.
  std::vector<int> excluded(const Candidate& candidate, int side) const {
    const int first = relaxation_.first_choice[candidate.place];
    std::vector<int> removed;
    for (int choice = first; choice < first + relaxation_.size(candidate.place); ++choice) {
      const int value = relaxation_.choices[choice].value;
      const bool inside = candidate.decision.first <= value && value <= candidate.decision.last;
      if (inside == (side == 1)) removed.push_back(choice);
    }
    return removed;
  }

  std::shared_ptr<Climber> climber_;
  Relaxation relaxation_;
};

}  // namespace

std::unique_ptr<Node> dual_root(const Problem& problem, const Options& options,
                                Progress& progress) {
  const auto factors =
      options.uses(Technique::kProducts) ? merge_sequences(problem, progress) : problem.factors();
  auto relaxed = relax(problem, factors, progress);
  if (!relaxed) return nullptr;
  const auto climber = std::make_shared<Climber>(problem, options, progress);
  Annealing annealing(*climber, std::move(relaxed->relaxation));
  while (!annealing.is_cold()) annealing.cool();
  return std::make_unique<DualNode>(climber, annealing.root(), std::vector<Decision>{});
}

}  // namespace berge::splitting
