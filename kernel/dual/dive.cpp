#include "dual/dive.hpp"

#include "dual/tune.hpp"

namespace berge {
namespace {

const float kCertain = tune("CERT", 0.99f);
const int kSteps = tune("DSTEPS", 15);

}  // namespace

void dive(Climber& climber, Relaxation node, float temperature, float pace) {
  const Cost cutoff = climber.cutoff();
  std::vector<int> choices, removed;
  while (!node.variables.empty()) {
    climber.progress.count_node();
    climber.climb(node, temperature, kSteps, cutoff);
    const auto& probabilities = climber.probabilities;
    choices.clear();
    for (int v = 0; v < node.variables.size(); ++v) choices.push_back(climber.likeliest(node, v));
    std::ranges::stable_sort(choices, std::greater{}, [&](int c) { return probabilities[c]; });
    const int certain =
        std::ranges::count_if(choices, [&](int c) { return probabilities[c] >= kCertain; });
    climber.progress.spend(50 * choices.size());

    const auto reduce = [&] {
      return climber.reducer.reduce(node, climber.shifts, removed, cutoff, node);
    };
    const auto take = [&](int first, int last) {
      removed.clear();
      for (int k = first; k < last; ++k) append_rivals(node, choices[k], removed);
      return reduce();
    };
    // What seems certain now may have to give way later, so only some of it is fixed.
    const int doubtful = choices.size() - certain;
    if (doubtful == 0 && take(0, certain)) continue;
    const int first = std::min<int>(certain, choices.size() - 1);
    const int count = std::max<int>(1, pace * doubtful);
    if (count > 1 && take(first, first + count)) continue;
    if (take(first, first + 1)) continue;
    removed.assign(1, choices[first]);
    if (!reduce()) return;
  }
  climber.price(node.assignment);
}

}  // namespace berge
