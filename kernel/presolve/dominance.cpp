#include "presolve/dominance.hpp"

#include <numeric>

#include "core/simd.hpp"

namespace berge::presolve {
namespace {

// A value is compared with this many, the most promising.
constexpr int kMostRivals = 12;

BERGE_VECTORISED void lower_to_least(const Cost* costs, Axis axis, Cost* least) {
  for (std::size_t run = 0; run < axis.outer; ++run) {
    if (axis.inner == 1) {
      for (int a = 0; a < axis.size; ++a) least[a] = std::min(least[a], costs[a]);
      costs += axis.size;
      continue;
    }
    for (int a = 0; a < axis.size; ++a, costs += axis.inner) {
      Cost best = least[a];
      for (std::size_t k = 0; k < axis.inner; ++k) best = std::min(best, costs[k]);
      least[a] = best;
    }
  }
}

// The least that is saved by taking b for a, over the tuples that allow a.
Cost least_saving(const Cost* costs, Axis axis, int b, int a) {
  Cost least = kForbidden;
  for (std::size_t run = 0; run < axis.outer; ++run) {
    const Cost *from = costs + axis.row(run, a), *to = costs + axis.row(run, b);
    for (std::size_t k = 0; k < axis.inner; ++k) {
      least = std::min(least, is_forbidden(from[k]) ? kForbidden : from[k] - to[k]);
    }
  }
  return least;
}

}  // namespace

void Dominance::measure(int x) {
  const int size = draft_.size(x);
  parts_.clear();
  least_.assign(draft_.tables_of(x).size() * size, kForbidden);
  best_.assign(draft_.unary(x).begin(), draft_.unary(x).end());
  Cost* least = least_.data();
  for (int t : draft_.tables_of(x)) {
    const Table& table = draft_.table(t);
    parts_.push_back({table.costs().data(), table.axis(table.position(x))});
    lower_to_least(parts_.back().costs, parts_.back().axis, least);
    for (int a = 0; a < size; ++a) best_[a] = capped(best_[a] + least[a], draft_.top());
    least += size;
    draft_.progress().spend(40 + table.cells());
  }
}

// The difference of two rows' minima is at least their least difference. So the margin starts at
// its most hopeful, each part can only lower it, and most comparisons end early.
bool Dominance::dominates(int b, int a) {
  Cost margin = best_[a] - best_[b];
  const Cost* least = least_.data();
  for (const auto& [costs, axis] : parts_) {
    margin += least_saving(costs, axis, b, a) - (least[a] - least[b]);
    draft_.progress().spend(10 + 2 * axis.outer * axis.inner);
    if (margin < 0) return false;
    least += axis.size;
  }
  return true;
}

void Dominance::filter(int x, bool comparing) {
  measure(x);
  std::vector<int> values(draft_.size(x)), image(values.size(), -1), rivals;
  std::iota(values.begin(), values.end(), 0);
  std::erase_if(values, [&](int a) { return best_[a] + draft_.constant() >= draft_.top(); });
  if (comparing) std::ranges::sort(values, {}, [&](int a) { return std::pair(best_[a], a); });
  draft_.progress().spend(100 + 20 * values.size());
  for (int a : values) {
    image[a] = a;
    if (!comparing) continue;
    const auto winner = std::ranges::find_if(rivals, [&](int b) { return dominates(b, a); });
    if (winner != rivals.end()) {
      image[a] = *winner;
      continue;
    }
    // The order of two values that tie says nothing of which may dominate.
    std::erase_if(rivals, [&](int b) {
      if (best_[b] < best_[a] || !dominates(a, b)) return false;
      std::ranges::replace(image, b, a);
      return true;
    });
    if (rivals.size() < kMostRivals) rivals.push_back(a);
  }
  int kept = 0;
  for (int a : values) kept += image[a] == a;
  if (kept < image.size() || kept == 1) draft_.narrow(x, image);
}

}  // namespace berge::presolve
