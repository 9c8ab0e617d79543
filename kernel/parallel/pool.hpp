// The pieces of one depth-first search, as several threads divide it. Whoever holds a piece keeps
// the pool stocked from the top of its path, so that nobody has to wait for one that is paused.
// One member leads: it starts each round, and draws the conclusion when the round is over.
#pragma once

#include <atomic>
#include <deque>
#include <memory>
#include <mutex>
#include <optional>

namespace berge {

// One member's handle on the pool.
template <class Piece>
class Pool {
 public:
  // A handle for one more member.
  Pool join() const {
    ++shared_->members;
    return Pool(shared_);
  }
  Pool() = default;
  Pool(Pool&&) = default;

  int members() const { return shared_->members; }
  // Whether this member has a piece of the current round.
  bool holds() const { return held_round_ == shared_->round; }
  bool wants_more() const { return shared_->stock + 1 < shared_->members; }

  // Abandons the round. The caller holds the whole of the next.
  void restart() {
    const std::lock_guard lock(shared_->mutex);
    shared_->pieces.clear();
    shared_->stock = 0, shared_->holders = 1;
    held_round_ = ++shared_->round;
  }

  // Hands over a part of the piece that is held.
  void give(Piece piece) {
    const std::lock_guard lock(shared_->mutex);
    if (!holds()) return;
    shared_->pieces.push_back(std::move(piece));
    ++shared_->stock;
  }

  // The piece that is held, if any, has been searched to its end.
  void release() {
    const std::lock_guard lock(shared_->mutex);
    shared_->holders -= holds();
    held_round_ = kNone;
  }

  // For a member that holds nothing.
  std::optional<Piece> take() {
    const std::lock_guard lock(shared_->mutex);
    if (shared_->pieces.empty()) return std::nullopt;
    std::optional<Piece> piece = std::move(shared_->pieces.front());
    shared_->pieces.pop_front();
    --shared_->stock, ++shared_->holders;
    held_round_ = shared_->round;
    return piece;
  }

  // The others may have pruned by solutions that the caller has not seen: it must sync after this.
  bool is_over() const {
    const std::lock_guard lock(shared_->mutex);
    return shared_->holders == 0 && shared_->pieces.empty();
  }

 private:
  static constexpr std::int64_t kNone = -1;

  struct Shared {
    std::mutex mutex;
    std::deque<Piece> pieces;
    int holders = 0;
    // These are also read without the lock.
    std::atomic<int> members = 1;
    std::atomic<int> stock = 0;
    std::atomic<std::int64_t> round = 0;
  };

  explicit Pool(std::shared_ptr<Shared> shared) : shared_(std::move(shared)) {}

  std::shared_ptr<Shared> shared_ = std::make_shared<Shared>();
  std::int64_t held_round_ = kNone;
};

}  // namespace berge
