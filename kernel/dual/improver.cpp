#include "dual/improver.hpp"

#include "dual/tune.hpp"

namespace berge {
namespace {

const int kNodes = tune("LNODES", 30);
const float kLHot = tune("LHOT", 0.3);
const bool kPlateau = tune("PLATEAU", 1);

}  // namespace

Improver::Improver(Climber& climber, Relaxation root, float hot, std::uint64_t seed)
    : climber_(climber),
      progress_(climber.progress),
      root_(std::move(root)),
      hot_(hot),
      random_(seed + 1),
      neighbourhoods_(climber.problem, seed),
      tree_(climber) {}

void Improver::step() {
  Reducer& reducer = climber_.reducer;
  if (progress_.upper() < cost_) current_ = progress_.solution(), cost_ = progress_.upper();
  // The root is worth shrinking again once a tenth of its gap has closed.
  if (10 * (root_.cutoff - cost_) > root_.cutoff - root_.bound) {
    if (!reducer.reduce(root_, {}, {}, cost_, root_)) progress_.raise_lower(kForbidden);
  }
  if (root_.variables.empty()) return progress_.spend(1000);

  const std::int64_t before = progress_.work();
  neighbourhoods_.draw(root_.variables[random_.below(root_.variables.size())]);
  removed_.clear();
  for (int choice = 0; choice < root_.choices.size(); ++choice) {
    const int x = root_.variables[root_.choices[choice].variable];
    if (root_.choices[choice].value == current_[x] && !neighbourhoods_.is_free(x)) {
      append_rivals(root_, choice, removed_);
    }
  }
  const Cost cutoff = kPlateau ? cost_ : cost_ - climber_.step;
  bool exhausted = true;
  if (reducer.reduce(root_, {}, removed_, cutoff, part_) &&
      climber_.anneal(part_, kLHot * hot_, cutoff)) {
    tree_.start(part_, cutoff);
    for (int node = 0; node < kNodes && !tree_.exhausted(); ++node) tree_.visit();
    exhausted = tree_.exhausted();
    if (!tree_.found().empty()) current_ = tree_.found();
  }
  neighbourhoods_.report(exhausted, progress_.upper() < cost_, progress_.work() - before);
  cost_ = progress_.upper();
}

}  // namespace berge
