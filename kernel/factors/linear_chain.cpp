#include <optional>

#include "factors/chain.hpp"
#include "factors/linear_states.hpp"

namespace berge {
namespace {

using Sums = std::vector<Sum>;

// The sorted states that each boundary reaches, or nothing once that has taken `budget` arcs.
std::optional<std::vector<Sums>> reach(const PartialSums& sums, double budget) {
  const Linear& linear = sums.linear();
  std::vector<Sums> reached{{0}};
  std::vector<char> seen;
  for (int i = 0; i < linear.arity(); ++i) {
    const double arcs = static_cast<double>(reached[i].size()) * linear.size(i);
    if ((budget -= arcs) < 0) return std::nullopt;
    const SumRange window = sums.window(i + 1);
    const bool dense = window.high - window.low < 8 * arcs;
    seen.assign(dense ? window.high - window.low + 1 : 0, 0);
    Sums next;
    for (int a = 0; a < linear.size(i); ++a) {
      const Sum step = sums.step(i, a);
      for (Sum state : reached[i]) {
        if (is_forbidden(sums.toll(state + step, window))) continue;
        const Sum target = std::clamp(state + step, window.low, window.high);
        dense ? void(seen[target - window.low] = 1) : next.push_back(target);
      }
    }
    if (!dense) std::ranges::stable_sort(next);
    next.erase(std::unique(next.begin(), next.end()), next.end());
    for (Sum k = 0; k < seen.size(); ++k) {
      if (seen[k]) next.push_back(window.low + k);
    }
    reached.push_back(std::move(next));
  }
  return reached;
}

bool same_future(std::span<const Transition> first, std::span<const Transition> second) {
  return std::ranges::equal(first, second, [](const Transition& a, const Transition& b) {
    return a.value == b.value && a.target == b.target && a.cost == b.cost;
  });
}

}  // namespace

std::shared_ptr<const Chain> chain_of(const PartialSums& sums, std::int64_t max_arcs) {
  const Linear& linear = sums.linear();
  const auto reached = reach(sums, 2.0 * max_arcs + linear.slots());
  if (!reached) return nullptr;

  const int n = linear.arity();
  Chain::Layers layers(n);
  std::vector<int> numbers(reached->back().size(), 0);  // of the targets; -1 for a dead end
  int targets = 1;
  std::vector<Transition> arcs;
  for (int i = n - 1; i >= 0; --i) {
    const Sums &from = (*reached)[i], &to = (*reached)[i + 1];
    const SumRange window = sums.window(i + 1);
    std::vector<int> sources(from.size(), -1), cursors(linear.size(i), 0);
    int count = 0;
    std::size_t previous = 0;
    arcs.clear();
    for (int q = 0; q < from.size(); ++q) {
      const std::size_t first = arcs.size();
      for (int a = 0; a < linear.size(i); ++a) {
        const Sum sum = from[q] + sums.step(i, a);
        const Sum target = std::clamp(sum, window.low, window.high);
        const Cost cost = sums.toll(sum, window) + (i == n - 1 ? sums.price(target) : 0);
        if (cost >= linear.penalty().top) continue;
        int& k = cursors[a];
        while (to[k] < target) ++k;
        if (numbers[k] >= 0) arcs.push_back({count, a, numbers[k], cost});
      }
      if (arcs.size() == first) continue;
      const std::span<const Transition> all = arcs;
      if (same_future(all.subspan(previous, first - previous), all.subspan(first))) {
        arcs.resize(first);
      } else {
        previous = first, ++count;
      }
      sources[q] = count - 1;
    }
    if ((max_arcs -= arcs.size()) < 0) return nullptr;
    layers[i] = std::make_shared<Layer>(i == 0 ? 1 : count, linear.size(i), targets, arcs);
    numbers = std::move(sources);
    targets = count;
  }
  return std::make_shared<Chain>(linear.scope(), std::move(layers));
}

}  // namespace berge
