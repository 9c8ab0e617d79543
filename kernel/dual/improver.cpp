#include "dual/improver.hpp"

#include <cmath>

#include "dual/dive.hpp"

namespace berge::dual {
namespace {

constexpr int kNodes = 30;
// A neighbourhood's annealing starts at this share of the root's first temperature.
constexpr float kReheat = 0.3;

}  // namespace

Improver::Improver(Climber& climber, const Annealing& annealing, std::uint64_t seed)
    : climber_(climber),
      progress_(climber.progress),
      annealing_(annealing),
      random_(seed + 1),
      branching_{Neighbourhoods(climber.problem, seed + 2, 30)},
      diving_{Neighbourhoods(climber.problem, seed + 3, 150)},
      tree_(climber) {}

void Improver::step() {
  catch_up();
  if (slicer_->broken() > 0) return mend();
  const std::int64_t before = progress_.work();
  const Cost cost = cost_;
  const bool dives = diving_.work < branching_.work;
  Method& method = dives ? diving_ : branching_;
  const auto free =
      method.neighbourhoods.draw(root_.variables[random_.below(root_.variables.size())]);
  const bool finished = dives ? dive(free, cost_) : branch(free);
  const std::int64_t work = progress_.work() - before;
  method.neighbourhoods.report(finished, cost_ < cost, work);
  method.work += work;
}

// Takes up a better solution, and the root as it now stands. An older root is kept while it is no
// hotter, because it allows equally good solutions, which a newer one leaves out.
void Improver::catch_up() {
  std::vector<int> assignment;
  if (progress_.has_solution() && progress_.upper() < std::min(cost_, known_upper_)) {
    assignment = progress_.solution();
  }
  known_upper_ = progress_.upper();
  const bool outdated = !slicer_ || annealing_.temperature() * 10 < root_temperature_;
  // Shrinking the root pays once a tenth of its gap has closed.
  const bool loose = 10 * (root_.cutoff - known_upper_) > root_.cutoff - root_.bound;
  if (outdated || (loose && cost_ <= known_upper_)) {
    if (assignment.empty()) assignment = slicer_ ? slicer_->assignment() : annealing_.guess();
    Relaxation shrunk;
    if (outdated) {
      root_ = annealing_.root(), root_temperature_ = annealing_.temperature();
    } else if (climber_.reducer.reduce(root_, {}, {}, known_upper_, shrunk) &&
               !shrunk.variables.empty()) {
      root_ = std::move(shrunk);
    }
    slicer_.emplace(root_, progress_);
  }
  if (!assignment.empty()) move_to(assignment);
}

// Frees a broken factor's variables, or after a failure a neighbourhood around one of them.
void Improver::mend() {
  const std::vector<int> scope = slicer_->broken_scope(random_);
  const bool widens = failed_repairs_ > 0 && random_.below(failed_repairs_ + 4) >= 4;
  const auto free =
      widens ? diving_.neighbourhoods.draw(scope[random_.below(scope.size())]) : scope;
  const int broken = slicer_->broken();
  dive(free, kMaxTop);
  failed_repairs_ = slicer_->broken() < broken ? 0 : failed_repairs_ + 1;
}

bool Improver::prepare(std::span<const int> free, float temperature, Cost cutoff) {
  slicer_->slice(free, part_);
  return climber_.reducer.reduce(part_, {}, {}, cutoff, part_) &&
         climber_.anneal(part_, kReheat * annealing_.hot(), temperature, cutoff);
}

// Both methods return whether they got to the end, as they would not in too large a neighbourhood.
bool Improver::branch(std::span<const int> free) {
  if (!prepare(free, HUGE_VALF, cost_)) return true;
  tree_.start(part_, cost_);
  for (int node = 0; node < kNodes && !tree_.exhausted(); ++node) tree_.visit();
  if (!tree_.found().empty()) move_to(tree_.found());
  return tree_.exhausted();
}

bool Improver::dive(std::span<const int> free, Cost cutoff) {
  const float temperature = annealing_.diving_temperature(random_);
  if (!prepare(free, temperature, cutoff)) return true;
  Dive dive(climber_, part_, temperature, cutoff);
  while (dive.step()) continue;
  if (!dive.found().empty()) move_to(dive.found());
  return !dive.found().empty();
}

void Improver::move_to(const std::vector<int>& assignment) {
  if (assignment == slicer_->assignment() && !is_forbidden(cost_)) return;
  slicer_->assign(assignment);
  cost_ = slicer_->broken() > 0 ? kForbidden : climber_.price(slicer_->assignment());
}

}  // namespace berge::dual
