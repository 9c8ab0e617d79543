// Cost arithmetic. The limits below leave room to add four costs without overflow.
#pragma once

#include <algorithm>
#include <cstdint>

namespace berge {

using Cost = std::int64_t;

// No problem has a larger top, and no stored finite cost reaches it.
inline constexpr Cost kMaxTop = Cost{1} << 59;
// The shifts that one tuple of a factor meets add up to at most this, in absolute value.
inline constexpr Cost kShiftBudget = Cost{1} << 59;
// Sums saturate here.
inline constexpr Cost kForbidden = Cost{1} << 61;

// True also of a saturated sum that negative weights have since lowered.
constexpr bool is_forbidden(Cost cost) { return cost >= kForbidden / 2; }
constexpr Cost saturate(Cost cost) { return is_forbidden(cost) ? kForbidden : cost; }
constexpr Cost add(Cost a, Cost b) { return saturate(a + b); }

}  // namespace berge
