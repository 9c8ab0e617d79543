#include "bounds/vac.hpp"

#include <bit>

namespace berge {
namespace {

// EDAC moves costs too, which can give VAC something more to find.
constexpr int kRootRounds = 4;

}  // namespace

VirtualConsistency::VirtualConsistency(Consistency& consistency)
    : consistency_(consistency),
      network_(consistency.network()),
      problem_(network_.problem()),
      progress_(consistency.progress()),
      closure_(consistency),
      transfer_(consistency, closure_) {}

bool VirtualConsistency::enforce(bool at_root) {
  for (int round = at_root ? kRootRounds : 1; round > 0; --round) {
    const Cost before = network_.constant();
    if (!ascend(at_root)) break;
    if (!consistency_.propagate()) return false;
    if (network_.constant() - before < problem_.unit() / 16) break;
  }
  return true;
}

bool VirtualConsistency::ascend(bool at_root) {
  const Cost before = network_.constant();
  const Effort effort = this->effort(at_root);
  bool sound = false;  // whether the closure can serve the next threshold
  for (Cost threshold = first_threshold(); threshold >= effort.epsilon && is_open();
       threshold /= 2) {
    sound ? closure_.lower(threshold) : closure_.restart(threshold);
    // Repairs make explanations long, so a fresh closure may succeed where they failed.
    for (std::int64_t steps = effort.steps;; closure_.restart(threshold)) {
      const Cost start = network_.constant();
      sound = exhaust(threshold, effort, steps);
      if (at_root) progress_.raise_lower(network_.constant());
      if (sound || !at_root || steps <= 0 || network_.constant() - start < threshold / 4 + 1) break;
    }
    if (!sound && !at_root) break;
  }
  if (sound) suggest_survivors();
  return network_.constant() > before;
}

// A solution that meets the bound has only values that live in Bool(P), so search tries them first.
void VirtualConsistency::suggest_survivors() {
  for (int x : network_.unfixed()) {
    const int* death = closure_.deaths(x);
    if (death[consistency_.support(x)] >= Closure::kAlive) continue;
    for (int a = 0; a < problem_.size(x); ++a) {
      if (death[a] >= Closure::kAlive && network_.unary(x)[a] == 0) consistency_.suggest(x, a);
    }
  }
}

VirtualConsistency::Effort VirtualConsistency::effort(bool at_root) const {
  const Cost unit = problem_.unit();
  const std::int64_t size = problem_.variables() + problem_.factors().size();
  if (at_root) return {std::max<Cost>(1, unit / 2048), 1024, 8, 1000 + 20 * size};
  // In search, a gain counts only beside the gap.
  const Cost gap = std::min(progress_.cutoff() - network_.constant(), first_threshold());
  return {std::max<Cost>({1, unit / 4, gap / 256}), 8, 1, size};
}

// The unit times a power of two, so that costs stay whole for as long as they can.
Cost VirtualConsistency::first_threshold() const {
  Cost most = problem_.unit();
  for (int x : network_.unfixed()) {
    for (int a = 0; a < problem_.size(x); ++a) {
      if (network_.contains(x, a)) most = std::max(most, network_.unary(x)[a]);
    }
  }
  return std::bit_floor<std::uint64_t>(most / problem_.unit()) * problem_.unit();
}

// Draws gains from wipeouts. Returns whether none is left.
bool VirtualConsistency::exhaust(Cost threshold, const Effort& effort, std::int64_t& steps) {
  const Cost least_gain = std::max<Cost>(1, threshold / effort.finest);
  int barren = 0, previous = -1;
  Cost gain = 0;
  for (int x; is_open() && (x = closure_.find_wipeout()) >= 0; previous = x) {
    if (--steps < 0) return false;
    gain = x == previous ? std::min(2 * gain, problem_.top()) : threshold;
    while (gain >= least_gain && !transfer_.attempt(x, gain)) gain /= 2;
    if (gain >= least_gain) continue;
    if (++barren == effort.wipeouts) return false;
    closure_.spare(x);
  }
  return barren == 0 || !is_open();
}

}  // namespace berge
