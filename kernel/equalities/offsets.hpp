// The bookkeeping of a depth-first walk through a lattice, from the last basis vector to the first.
#pragma once

#include <algorithm>
#include <vector>

namespace berge::equalities {

// Keeps each level's offset: its coordinate when its own count is 0, given the counts above it.
// Only the terms whose counts changed since the level was last entered are added again.
class Offsets {
 public:
  // `coordinate(i, level)` is that of vector i on the axis of a level below i.
  template <class Coordinate>
  Offsets(const std::vector<double>& origin, Coordinate coordinate)
      : levels_(origin.size()),
        weights_(levels_ * levels_),
        sums_(levels_ * (levels_ + 1)),
        changed_(levels_ + 1, levels_ - 1) {
    for (int level = 0; level < levels_; ++level) {
      sums_[level * (levels_ + 1) + levels_] = origin[level];
      for (int i = level + 1; i < levels_; ++i)
        weights_[level * levels_ + i] = coordinate(i, level);
    }
  }

  // To be called on every descent into `level`.
  double enter(int level, const double* counts) {
    const double* weights = &weights_[level * levels_];
    double* sums = &sums_[level * (levels_ + 1)];
    const int from = changed_[level + 1];
    for (int i = from; i > level; --i) sums[i] = sums[i + 1] + counts[i] * weights[i];
    changed_[level] = std::max(changed_[level], from);
    changed_[level + 1] = std::min(level + 1, levels_ - 1);
    return sums[level + 1];
  }

 private:
  int levels_;
  std::vector<double> weights_;
  std::vector<double> sums_;
  std::vector<int> changed_;  // at level + 1, the highest count that the level has yet to see
};

}  // namespace berge::equalities
