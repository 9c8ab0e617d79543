// Lower bounds on the rest of a window. The resources are priced by multipliers, and each lane has
// other ones, so one backward pass gives several Lagrangian bounds. The greatest of them knows, for
// a given state and partial sums, what it takes to end within the limits.
#pragma once

#include <vector>

#include "core/random.hpp"
#include "core/simd.hpp"
#include "sequences/line.hpp"

namespace berge::sequences {

inline constexpr int kLanes = 16;

// Lane 0 prices no resource, and lane 1 has the block's own multipliers.
struct alignas(sizeof(float) * kLanes) Bounds {
  float lane[kLanes];
};

BERGE_INLINE float greatest(const Bounds& bounds) {
  float half[8], quarter[4];
  BERGE_EACH(l, 8) half[l] = std::max(bounds.lane[l], bounds.lane[l + kLanes - 8]);
  BERGE_EACH(l, 4) quarter[l] = std::max(half[l], half[l + 4]);
  return std::max(std::max(quarter[0], quarter[2]), std::max(quarter[1], quarter[3]));
}

class Outlook {
 public:
  Outlook(const Blocks& blocks, Random& random) : blocks_(blocks), random_(random) {}

  // For the line's window, which is open. It also moves the block's multipliers to the best lane's.
  std::int64_t prepare(Line& line, int first, int last);

  // What each lane starts with, and what a value adds to it.
  const Bounds& constant() const { return constant_; }
  const Bounds* prices(int position) const { return &prices_[slot(position)]; }
  // From each state at a boundary to the end of the sequence.
  const Bounds* ahead(int boundary) const { return &ahead_[first_state_[boundary - first_]]; }
  const float* guest_ahead(int guest, int boundary) const {
    return &guests_ahead_[first_guest_state_[guest][boundary - first_]];
  }

  // A resource's sum outside the window, and what its total costs.
  Sum rest(int resource) const { return rests_[resource]; }
  float penalty(int resource, Sum sum) const;

 private:
  friend struct Backward;

  const Total& total(int resource) const { return blocks_.totals[block_->resources[resource]]; }
  int slot(int position) const { return block_->host->first_slot(position) - first_slot_; }
  void measure(const Line& line);
  void choose_multipliers(Line& line);
  void learn(Line& line) const;
  std::int64_t pass_guests(const Line& line);

  const Blocks& blocks_;
  Random& random_;
  const Block* block_ = nullptr;
  int first_ = 0;
  int last_ = 0;
  int first_slot_ = 0;
  float spread_ = 0;  // the greatest weight, in absolute value
  float fine_ = 0;    // for a hard limit's least excess
  std::vector<Sum> rests_;
  std::vector<Bounds> multipliers_;  // of each resource
  std::vector<int> binding_;
  Bounds constant_;
  std::vector<Bounds> prices_;
  std::vector<Bounds> bundles_;
  std::vector<int> first_state_;
  std::vector<Bounds> ahead_;
  std::vector<std::vector<int>> first_guest_state_;
  std::vector<float> guests_ahead_;
};

}  // namespace berge::sequences
