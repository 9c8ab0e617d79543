#include "equalities/walk.hpp"

#include <cmath>
#include <limits>
#include <numbers>

#include "core/simd.hpp"

namespace berge::equalities {
namespace {

constexpr int kLanes = 8;
constexpr int kBatch = 1024;
constexpr double kWorkPerNode = 40;
// Each node that passes is found among this many, the failures on either side included.
constexpr double kTriesPerNode = 3.5;
constexpr double kClosed = std::numeric_limits<double>::infinity();
// In most directions Hölder's test passes up to about this share of the squared radius.
constexpr double kHolderShare = 0.66;

double share_at(int level, int depth, double leeway) {
  return std::min(1.0, leeway + static_cast<double>(depth - level) / depth);
}

// Sets to = from + times * axis, and returns the sum of its absolute values.
BERGE_VECTORISED float extend(float* __restrict to, const float* __restrict from, float times,
                              const float* __restrict axis, int width) {
  float sums[kLanes] = {};
  for (int j = 0; j < width; j += kLanes) {
#pragma GCC unroll 1
    for (int lane = 0; lane < kLanes; ++lane) {
      sums[lane] += std::abs(to[j + lane] = from[j + lane] + times * axis[j + lane]);
    }
  }
  return ((sums[0] + sums[4]) + (sums[2] + sums[6])) + ((sums[1] + sums[5]) + (sums[3] + sums[7]));
}

}  // namespace

double walk_estimate(std::span<const double> lengths, int columns, double leeway) {
  const int depth = lengths.size();
  // The unit balls' volumes follow V(k) = V(k - 2) * 2 pi / k.
  double nodes = 0, log_cell = 0, log_balls[2] = {0, std::numbers::ln2};
  for (int k = 1; k <= depth; ++k) {
    if (k > 1) log_balls[k % 2] += std::log(2 * std::numbers::pi / k);
    log_cell += std::log(lengths[depth - k]);
    const double radius = columns * std::min(kHolderShare, share_at(depth - k, depth, leeway));
    nodes += 1 + std::exp(std::min(200.0, log_balls[k % 2] + k * std::log(radius) / 2 - log_cell));
  }
  return kWorkPerNode * kTriesPerNode * nodes;
}

Walk::Walk(const Frame& frame, double leeway)
    : depth_(frame.axes.size()),
      width_((frame.apart.size() + kLanes - 1) / kLanes * kLanes),
      counts_(depth_),
      offsets_(frame.origin, [&](int i, int level) { return frame.coordinates[i][level]; }),
      axes_(depth_ * width_),
      projections_((depth_ + 1) * width_),
      level_(depth_ - 1),
      end_(depth_) {
  const int n = frame.apart.size();
  // The frame's errors move w * z and |w|^2 by less than 4 n tolerances. In single precision, each
  // of at most n steps and the final sum move |w|_1 by less than 4 n / 2^24.
  margin_ = n * (8 * Frame::kTolerance + 2 * (n + 1) * 0x1p-22);
  radius_ = n + margin_;
  const double apart = dot(frame.apart, frame.apart);
  double lower_price = 0;
  for (int t = 0; t < depth_; ++t) {
    const double length = frame.coordinates[t][t], share = share_at(t, depth_, leeway);
    const double limit = share < 1 ? apart + share * (radius_ - apart) : radius_;
    levels_.push_back({length, 1 / length, limit, frame.prices[t], lower_price});
    lower_price += frame.prices[t] * frame.prices[t];
    std::ranges::copy(frame.axes[t], &axes_[t * width_]);
  }
  levels_.push_back({});
  levels_[depth_].norm = apart;
  levels_[depth_].cost = frame.least_cost;
  std::ranges::copy(frame.apart, &projections_[depth_ * width_]);
  enter(level_);
}

inline void Walk::enter(int t) {
  Level& level = levels_[t];
  level.offset = offsets_.enter(t, counts_.data());
  // Truncation is quicker than std::ceil without SSE 4; the frame keeps the counts small.
  const double centre = -level.offset * level.inverse;
  const double whole = static_cast<double>(static_cast<std::int64_t>(centre));
  level.up = whole + (whole < centre);
  level.down = level.up - 1;
}

// Visits up to `nodes` nodes, and says if it stopped at a point.
bool Walk::advance(int nodes, Progress& progress) {
  const double cutoff = progress.cutoff() * (1 + 1e-12);
  int t = level_, visited = 0;
  bool found = false;
  for (; t < end_ && visited < nodes && !found; ++visited) {
    Level& level = levels_[t];
    const Level& above = levels_[t + 1];
    const double high = level.offset + level.up * level.length;
    const double low = level.offset + level.down * level.length;
    const bool upwards = high < -low;
    const double coordinate = upwards ? high : low;
    level.norm = above.norm + coordinate * coordinate;
    if (level.norm > level.limit) {
      ++t;
      continue;
    }
    double& count = upwards ? level.up : level.down;
    float* projection = &projections_[t * width_];
    const float size =
        extend(projection, projection + width_, coordinate, &axes_[t * width_], width_);
    if (level.norm > size + margin_) {
      // A point further out on this side has w * z > |w|^2 too.
      count = upwards ? kClosed : -kClosed;
      continue;
    }
    counts_[t] = count;
    count += upwards ? 1 : -1;
    // By Cauchy and Schwarz, what length is left can only save so much.
    level.cost = above.cost + coordinate * level.price;
    const double excess = level.cost - cutoff;
    if (excess > 0 && excess * excess > level.lower_price * (radius_ + margin_ - level.norm))
      continue;
    t == 0 ? void(found = true) : enter(--t);
  }
  level_ = t;
  visited_ += visited;
  progress.spend(visited * static_cast<std::int64_t>(kWorkPerNode));
  return found;
}

Enumerator::Step Walk::step(Progress& progress) {
  if (level_ == end_) return Enumerator::Step::kExhausted;
  if (visited_ == kBatch) progress.count_node(), visited_ = 0;
  return advance(kBatch - visited_, progress) ? Enumerator::Step::kFound
                                              : Enumerator::Step::kPaused;
}

std::optional<Walk> Walk::split() {
  if (level_ + 1 >= end_) return std::nullopt;
  Walk rest = *this;
  rest.level_ = --end_;
  return rest;
}

}  // namespace berge::equalities
