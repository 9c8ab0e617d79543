#include "core/progress.hpp"

#include <cmath>
#include <string>
#include <utility>

namespace berge {
namespace {

constexpr std::int64_t kWorkBetweenPolls = 100'000;
constexpr double kSecondsBetweenReports = 0.05;

}  // namespace

Progress::Progress(const Problem& problem, Limits limits, Observer observer)
    : problem_(problem), limits_(limits), observer_(std::move(observer)), upper_(problem.top()) {}

Progress::Progress(const Problem& reduced, Progress& outer, Lift lift, std::int64_t allowance)
    : problem_(reduced),
      outer_(&outer),
      lift_(std::move(lift)),
      allowance_(allowance),
      lower_(outer.lower()),
      upper_(reduced.top()) {}

bool Progress::offer(std::span<const int> assignment) {
  const Cost cost = problem_.cost(assignment);
  work_ += 4 * (problem_.variables() + problem_.factors().size());
  if (cost >= upper_) return false;
  audit(cost >= lower_, "a lower bound");
  upper_ = solution_cost_ = cost;
  solution_.assign(assignment.begin(), assignment.end());
  if (link_) link_->tell_solution(assignment, cost);
  if (outer_) {
    outer_->offer(lift_(assignment));
    audit(outer_->upper() <= cost, "lifting");
  }
  const bool wanted = !observer_ || observer_(true);
  stop_if_good_enough();
  if (!wanted) throw Stopped{StopReason::kCaller};
  return true;
}

void Progress::raise_lower(Cost bound) {
  const Cost unit = problem_.unit();
  bound = (std::clamp<Cost>(bound, 0, upper_) + unit - 1) / unit * unit;
  if (witness()) audit(bound <= witness_cost_, "a lower bound");
  if (link_ && bound > lower_) link_->tell_bound(bound);
  lower_ = std::max(lower_, bound);
  if (outer_) outer_->raise_lower(lower_);
  stop_if_good_enough();
}

void Progress::count_node() {
  if (nodes_ >= limits_.nodes) throw Stopped{StopReason::kNodes};
  if (outer_) outer_->count_node();
  ++nodes_;
  spend(50);
}

void Progress::add_nodes(std::int64_t nodes) {
  nodes_ += nodes;
  if (outer_) outer_->add_nodes(nodes);
  if (nodes_ > limits_.nodes) throw Stopped{StopReason::kNodes};
}

void Progress::hear_of(Cost cost) {
  const Cost unit = problem_.unit();
  cost = (std::clamp<Cost>(cost, 0, problem_.top()) + unit - 1) / unit * unit;
  elsewhere_ = std::min(elsewhere_, cost);
}

void Progress::sync() {
  if (outer_) outer_->sync();
  if (link_) link_->sync();
  if (elsewhere() >= upper_) return;
  upper_ = elsewhere();
  lower_ = std::min(lower_, upper_);
  stop_if_good_enough();
}

void Progress::set_witness(std::vector<int> witness) {
  witness_cost_ = problem_.cost(witness);
  witness_ = std::move(witness);
}

void Progress::audit(bool witness_survives, const char* inference) {
  if (!witness_survives) throw AuditFailure(std::string(inference) + " excluded a solution");
}

void Progress::poll() {
  next_poll_ = work_ + kWorkBetweenPolls;
  if (link_) return link_->poll();
  if (outer_) {
    outer_->spend(work_ - std::exchange(passed_on_, work_));
    if (work_ >= allowance_) throw OutOfWork{};
    return;
  }
  const double seconds = std::chrono::duration<double>(Clock::now() - started_).count();
  if (seconds >= limits_.seconds) throw Stopped{StopReason::kTime};
  if (!observer_ || seconds < next_report_) return;
  next_report_ = seconds + kSecondsBetweenReports;
  if (!observer_(false)) throw Stopped{StopReason::kCaller};
}

void Progress::stop_if_good_enough() const {
  if (lower_ >= upper_) throw Stopped{StopReason::kProof};
  if (upper_ >= problem_.top()) return;
  if (upper_ <= limits_.target) throw Stopped{StopReason::kTarget};
  const double size =
      std::max(std::abs(upper_ + limits_.offset), std::abs(lower_ + limits_.offset));
  if (upper_ - lower_ <= limits_.gap * size) throw Stopped{StopReason::kGap};
}

}  // namespace berge
