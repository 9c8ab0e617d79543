#include "equalities/shortest.hpp"

#include <cmath>

#include "equalities/offsets.hpp"

namespace berge::equalities {
namespace {

constexpr std::int64_t kMostNodes = 1 << 18;
constexpr std::int64_t kNodeWork = 20;
// A projection may take this much more than its share of the length.
constexpr double kLeeway = 0.15;

}  // namespace

std::vector<double> shorter_vector(std::span<const std::vector<double>> coordinates, int first,
                                   int last, double ratio, Progress& progress) {
  const int size = last - first;
  std::vector<double> lengths, shares, best;
  for (int i = first; i < last; ++i) {
    lengths.push_back(coordinates[i][i]);
    shares.push_back(std::min(1.0, kLeeway + static_cast<double>(last - i) / size));
  }
  std::vector<double> counts(size), centres(size), steps(size), norms(size + 1);
  Offsets offsets(centres, [&](int i, int level) {
    return -coordinates[first + i][first + level] / lengths[level];
  });
  double limit = ratio * lengths[0] * lengths[0];
  std::int64_t nodes = 0;
  for (int level = size - 1; level < size && nodes < kMostNodes; ++nodes) {
    const double coordinate = (counts[level] - centres[level]) * lengths[level];
    norms[level] = norms[level + 1] + coordinate * coordinate;
    if (norms[level] >= limit * shares[level]) {
      if (++level == size) break;
    } else if (level > 0) {
      --level;
      centres[level] = offsets.enter(level, counts.data());
      counts[level] = std::nearbyint(centres[level]);
      steps[level] = centres[level] >= counts[level] ? 1 : -1;
      continue;
    } else if (norms[0] > 0) {
      best = counts, limit = norms[0];
    }
    // Outwards from the centre; but of two opposite vectors one is enough.
    if (norms[level + 1] == 0) {
      ++counts[level];
    } else {
      counts[level] += steps[level];
      steps[level] = -steps[level] - std::copysign(1.0, steps[level]);
    }
  }
  progress.spend(kNodeWork * nodes + 3 * size * size + 300);
  return best;
}

}  // namespace berge::equalities
