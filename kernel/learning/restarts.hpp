// When to restart. Two modes take turns of growing length. The focused one restarts as soon as the
// learnt clauses get worse than usual, which suits proofs; the stable one follows Luby's sequence,
// which leaves time to reach a model.
#pragma once

#include <algorithm>
#include <cstdint>

namespace berge::learning {

class Restarts {
 public:
  bool is_stable() const { return turns_ % 2 == 0; }

  void count_conflict(int glue) {
    const double conflicts = ++conflicts_;
    recent_glue_ += (glue - recent_glue_) / std::min(conflicts, kRecentConflicts);
    usual_glue_ += (glue - usual_glue_) / std::min(conflicts, kUsualConflicts);
  }

  bool is_due() const {
    const std::int64_t run = conflicts_ - last_restart_;
    if (is_stable()) return run >= kLubyUnit * luby_;
    return run >= kShortestRun && recent_glue_ > kMargin * usual_glue_;
  }

  // Returns whether the mode has changed.
  bool count_restart() {
    last_restart_ = conflicts_;
    if (conflicts_ >= end_of_turn_) {
      end_of_turn_ = conflicts_ + kFirstTurn * (++turns_ + 1);
      luby_ = cycle_ = 1;
      return true;
    }
    // Knuth's reluctant doubling.
    if (is_stable()) luby_ = (cycle_ & -cycle_) == luby_ ? (++cycle_, 1) : 2 * luby_;
    return false;
  }

 private:
  static constexpr double kRecentConflicts = 32;
  static constexpr double kUsualConflicts = 4096;
  static constexpr double kMargin = 1.1;
  static constexpr std::int64_t kShortestRun = 10;
  static constexpr std::int64_t kLubyUnit = 100;
  static constexpr std::int64_t kFirstTurn = 2000;

  std::int64_t conflicts_ = 0;
  std::int64_t last_restart_ = 0;
  std::int64_t turns_ = 0;
  std::int64_t end_of_turn_ = kFirstTurn;
  std::int64_t luby_ = 1;
  std::int64_t cycle_ = 1;
  double recent_glue_ = 0;
  double usual_glue_ = 0;
};

}  // namespace berge::learning
