// Why a factor costs at least a limit: which of the removed values are needed for that.
#pragma once

#include <span>

#include "factors/chain.hpp"
#include "factors/linear.hpp"

namespace berge::learning {

// The standing of a slot.
enum class Slot : char {
  kLive,
  kGone,    // removed at no charge to the explanation
  kBlamed,  // removed
};

// Each function makes blamed slots live while no live tuple costs less than `limit`, and returns
// its work.

// Leaves a minimal cut of the cheap paths.
std::int64_t acquit(const Chain& chain, Cost limit, std::span<Slot> slots);
// Leaves what holds the sum on one side of the affordable range, or all if it is on neither.
std::int64_t acquit(const Linear& linear, Cost limit, std::span<Slot> slots);

}  // namespace berge::learning
