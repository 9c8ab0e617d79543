// The best solution, the bound and the limits, shared among threads. Each engine sits at a seat
// with a Progress of its own, so the inner loops take no lock, and its bounds never move under it.
// Only the calling thread touches the caller's Progress, and with it the observer.
#pragma once

#include <atomic>
#include <deque>
#include <functional>
#include <mutex>
#include <optional>
#include <thread>

#include "core/progress.hpp"

namespace berge {

class Team;

// Any one thread at a time may use a seat. In a team of one it is the caller's Progress itself.
class Seat final : private Link {
 public:
  // Two totals that grow when the engine raises the bound, and when it finds a better solution.
  struct Gains {
    Cost lower = 0;
    Cost upper = 0;
  };

  explicit Seat(Team& team);
  Seat(const Seat&) = delete;

  Progress& progress();
  Gains gains() const;

 private:
  friend class Team;

  void tell_solution(std::span<const int> assignment, Cost cost) override;
  void tell_bound(Cost bound) override;
  void poll() override;
  void sync() override;
  void hand_in_counts();

  Team& team_;
  std::optional<Progress> own_;
  Gains gains_;
  std::int64_t counted_work_ = 0;
  std::int64_t counted_nodes_ = 0;
};

class Team {
 public:
  Team(const Problem& problem, Progress& caller, int threads);

  int threads() const { return threads_; }
  // Of all the seats, and what came before them.
  std::int64_t work() const { return threads_ == 1 ? caller_.work() : work_.load(); }
  Seat& add_seat();

  // Runs `search`, which has joined its threads when it ends, and reports what they left.
  void run(const std::function<void()>& search);
  // Makes every seat throw Stopped at its next poll.
  void halt() { halted_ = true; }
  // What a thread without an engine does instead of spending work. It may throw Stopped.
  void stand_by();

 private:
  friend class Seat;

  bool on_calling_thread() const { return std::this_thread::get_id() == calling_thread_; }
  // Brings a Progress up to the best solution and bound.
  void update(Progress& progress);
  void report();
  void poll();
  void report_last(bool findings);

  const Problem& problem_;
  Progress& caller_;
  const int threads_;
  const std::thread::id calling_thread_ = std::this_thread::get_id();
  std::vector<int> witness_;

  std::mutex mutex_;  // for the next two, and for writing the bounds
  std::deque<Seat> seats_;
  std::vector<int> solution_;
  std::atomic<Cost> upper_;
  std::atomic<Cost> lower_;
  std::atomic<Cost> elsewhere_;
  std::atomic<bool> halted_ = false;
  std::atomic<std::int64_t> work_;
  std::atomic<std::int64_t> unreported_nodes_ = 0;
  std::int64_t reported_work_;
};

}  // namespace berge
