#include "parallel/team.hpp"

#include <utility>

namespace berge {
namespace {

// Enough to make the caller's Progress look at the clock.
constexpr std::int64_t kStandingWork = 100'000;

}  // namespace

Seat::Seat(Team& team) : team_(team) {
  if (team.threads() == 1) return;
  own_.emplace(team.problem_, Limits{});
  own_->set_link(this);
  if (!team.witness_.empty()) own_->set_witness(team.witness_);
}

Progress& Seat::progress() { return own_ ? *own_ : team_.caller_; }

Seat::Gains Seat::gains() const {
  return own_ ? gains_ : Gains{team_.caller_.lower(), -team_.caller_.upper()};
}

void Seat::tell_solution(std::span<const int> assignment, Cost cost) {
  if (const std::lock_guard lock(team_.mutex_); cost < team_.upper_) {
    team_.solution_.assign(assignment.begin(), assignment.end());
    gains_.upper += team_.upper_.exchange(cost) - cost;
  }
  if (team_.on_calling_thread()) team_.report();
}

void Seat::tell_bound(Cost bound) {
  if (const std::lock_guard lock(team_.mutex_); bound > team_.lower_) {
    gains_.lower += bound - team_.lower_.exchange(bound);
  }
  if (team_.on_calling_thread()) team_.report();
}

void Seat::poll() {
  hand_in_counts();
  team_.poll();
}

void Seat::sync() {
  own_->hear_of(team_.elsewhere_);
  team_.update(*own_);
}

void Seat::hand_in_counts() {
  team_.work_ += own_->work() - std::exchange(counted_work_, own_->work());
  team_.unreported_nodes_ += own_->nodes() - std::exchange(counted_nodes_, own_->nodes());
}

Team::Team(const Problem& problem, Progress& caller, int threads)
    : problem_(problem),
      caller_(caller),
      threads_(std::max(threads, 1)),
      solution_(caller.solution()),
      upper_(std::min(caller.solution_cost(), problem.top())),
      lower_(caller.lower()),
      elsewhere_(caller.elsewhere()),
      work_(caller.work()),
      reported_work_(caller.work()) {
  if (const int* witness = caller.witness())
    witness_.assign(witness, witness + problem.variables());
}

Seat& Team::add_seat() {
  const std::lock_guard lock(mutex_);
  return seats_.emplace_back(*this);
}

void Team::run(const std::function<void()>& search) {
  if (threads_ == 1) return search();
  try {
    search();
  } catch (const Stopped& stopped) {
    // An observer that has asked to stop is not called again.
    report_last(stopped.reason != StopReason::kCaller);
    throw;
  } catch (const OutOfWork&) {
    report_last(true);
    throw;
  }
}

void Team::stand_by() {
  work_ += on_calling_thread() ? kStandingWork : 0;
  poll();
}

void Team::update(Progress& progress) {
  // Read first: a bound may rest on any solution that was known before it.
  const Cost lower = lower_;
  if (upper_ < progress.upper()) {
    std::unique_lock lock(mutex_);
    const std::vector<int> solution = solution_;
    lock.unlock();
    progress.offer(solution);
  }
  if (lower > progress.lower()) progress.raise_lower(lower);
}

void Team::report() {
  update(caller_);
  caller_.sync();
  elsewhere_ = caller_.elsewhere();
}

void Team::poll() {
  if (on_calling_thread()) {
    report();
    caller_.add_nodes(unreported_nodes_.exchange(0));
    const std::int64_t work = work_;
    caller_.spend(work - std::exchange(reported_work_, work));
  }
  if (halted_) throw Stopped{StopReason::kProof};
}

void Team::report_last(bool findings) {
  for (Seat& seat : seats_) seat.hand_in_counts();
  try {
    caller_.add_nodes(unreported_nodes_.exchange(0));
  } catch (const Stopped&) {
    // The run is ending already.
  }
  if (findings) report();
}

}  // namespace berge
