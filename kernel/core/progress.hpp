// What the engines share while they solve: the best solution, the proved bound and the limits.
#pragma once

#include <chrono>
#include <functional>
#include <limits>
#include <span>
#include <stdexcept>
#include <vector>

#include "core/problem.hpp"

namespace berge {

enum class StopReason { kProof, kTime, kNodes, kGap, kTarget, kCaller };

// Thrown by Progress when solving is over. It unwinds whatever is running, so engines never check.
struct Stopped {
  StopReason reason;
};

// Thrown by a nested Progress that has spent its allowance. Solving goes on in the outer one.
struct OutOfWork {};

struct AuditFailure : std::logic_error {
  using std::logic_error::logic_error;
};

struct Limits {
  double seconds = std::numeric_limits<double>::infinity();
  std::int64_t nodes = std::numeric_limits<std::int64_t>::max();
  Cost target = -1;
  double gap = 0;
  double offset = 0;  // what the caller adds to every cost; the gap is relative to that total
};

// Ties a Progress to those of other threads. Each call comes from the thread that is using it.
class Link {
 public:
  virtual ~Link() = default;

  virtual void tell_solution(std::span<const int> assignment, Cost cost) = 0;
  virtual void tell_bound(Cost bound) = 0;
  // Called in the middle of any work, so it may throw but must leave the bounds as they are.
  virtual void poll() = 0;
  // Hands the Progress what the others have found.
  virtual void sync() = 0;
};

class Progress {
 public:
  // Told of each better solution, and every so often otherwise. Returns false to stop.
  using Observer = std::function<bool(bool improved)>;
  // Turns a solution of a reduced problem into one of the original, at the same cost.
  using Lift = std::function<std::vector<int>(std::span<const int>)>;

  Progress(const Problem& problem, Limits limits, Observer observer = {});
  // For a reduced problem with the same optimum as `outer`'s. Solutions, bounds, nodes and work are
  // passed on to `outer`, whose limits apply.
  Progress(const Problem& reduced, Progress& outer, Lift lift, std::int64_t allowance);

  // Whether `solution` costs `upper`. It does not once a better one is known to exist elsewhere.
  bool has_solution() const { return upper_ == solution_cost_; }
  // The best one offered here, and its cost: kForbidden if there is none.
  const std::vector<int>& solution() const { return solution_; }
  Cost solution_cost() const { return solution_cost_; }
  Cost upper() const { return upper_; }
  Cost lower() const { return lower_; }
  // The most that a better solution can cost: whatever is bounded above it may be pruned.
  Cost cutoff() const { return upper_ - problem_.unit(); }
  std::int64_t nodes() const { return nodes_; }
  std::int64_t work() const { return work_; }

  // Prices a complete assignment and keeps it if it is the best so far. Returns whether it was.
  bool offer(std::span<const int> assignment);
  // Records that no solution better than the best one costs less than `bound`.
  void raise_lower(Cost bound);
  void count_node();
  // Counts nodes that other threads have visited already.
  void add_nodes(std::int64_t nodes);
  // Work is counted in inner-loop steps of about a nanosecond. Strategies decide by work, never by
  // the clock, so that a run repeats exactly.
  void spend(std::int64_t work) {
    if ((work_ += work) >= next_poll_) poll();
  }

  // Notes that a solution of this cost exists elsewhere, so that only cheaper ones are of use. It
  // takes effect at the next `sync`, and may be called from the observer.
  void hear_of(Cost cost);
  Cost elsewhere() const { return outer_ ? outer_->elsewhere() : elsewhere_; }
  // Takes in what was found elsewhere and by other threads. Apart from this, the bounds move only
  // when an engine moves them itself.
  void sync();
  void set_link(Link* link) { link_ = link; }

  // The witness is a solution that no inference may exclude while it beats the best one.
  void set_witness(std::vector<int> witness);
  // The witness, or null if there is none or it no longer matters.
  const int* witness() const { return witness_cost_ < upper_ ? witness_.data() : nullptr; }
  Cost witness_cost() const { return witness_cost_; }
  // Engines call this after an inference, when there is a witness.
  static void audit(bool witness_survives, const char* inference);

 private:
  using Clock = std::chrono::steady_clock;

  void poll();
  void stop_if_good_enough() const;

  const Problem& problem_;
  Limits limits_;
  Observer observer_;
  Progress* outer_ = nullptr;
  Link* link_ = nullptr;
  Lift lift_;
  std::int64_t allowance_ = 0;
  std::int64_t passed_on_ = 0;  // of the work
  Clock::time_point started_ = Clock::now();
  double next_report_ = 0;
  std::int64_t next_poll_ = 0;
  std::int64_t work_ = 0;
  std::int64_t nodes_ = 0;
  Cost lower_ = 0;
  Cost upper_;
  Cost elsewhere_ = kForbidden;
  std::vector<int> solution_;
  Cost solution_cost_ = kForbidden;
  std::vector<int> witness_;
  Cost witness_cost_ = kForbidden;
};

}  // namespace berge
