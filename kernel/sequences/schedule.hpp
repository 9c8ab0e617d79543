// How stiff the ties between sequences are. In each round they go from the scale of the variables'
// own costs to the true penalties, and each round is longer than the one before.
#pragma once

#include <algorithm>
#include <cmath>

namespace berge::sequences {

class Schedule {
 public:
  // The typical cost of a value, and the greatest penalty for one.
  Schedule(float gentle, float steep)
      : slack_(kSlack * std::min(gentle, steep)),
        stiff_(std::max(kStiff * steep, 4 * slack_)),
        rigid_(2 * std::max(steep, stiff_)) {}

  // The rise in a tie's slope for each typical term.
  float stiffness() const {
    return is_ending() ? rigid_ : slack_ * std::pow(stiff_ / slack_, sweep_ / float(length_));
  }
  // Up to this much is added to each weight, so that ties fall at random.
  float noise() const {
    return is_ending() ? 0.01f * slack_ : kNoise * std::min(stiffness(), 10 * slack_);
  }
  int rounds() const { return rounds_; }

  // Returns whether that was a round's last sweep.
  bool end_sweep() {
    if (++sweep_ < length_ + kEnding + length_ / 32) return false;
    sweep_ = 0, length_ = std::min(2 * length_, kLongest), ++rounds_;
    return true;
  }

 private:
  static constexpr float kSlack = 0.7f;
  static constexpr float kStiff = 0.4f;
  static constexpr float kNoise = 0.05f;
  static constexpr int kEnding = 2;
  static constexpr int kLongest = 1 << 16;

  bool is_ending() const { return sweep_ >= length_; }

  float slack_;
  float stiff_;
  float rigid_;
  int length_ = 3;
  int sweep_ = 0;
  int rounds_ = 0;
};

}  // namespace berge::sequences
