#include "search/depth_first.hpp"

#include <utility>

namespace berge {

DepthFirst::DepthFirst(const Problem& problem, Progress& progress, Level level, std::uint64_t seed)
    : progress_(progress),
      network_(problem),
      consistency_(network_, progress, level),
      branching_(consistency_, seed),
      assignment_(problem.variables()) {}

bool DepthFirst::filter_root(Level level) {
  if (!std::exchange(at_first_root_, false)) network_.undo({});
  path_.clear();
  exhausted_ = true;
  bound_ = 0;
  consistency_.set_level(level);
  if (level == Level::kVirtual && !virtual_) virtual_.emplace(consistency_);
  const bool open = filter(true);
  network_.trail().forget();
  return open;
}

void DepthFirst::start(std::span<const Decision> decisions, Cost bound) {
  network_.undo({});
  path_.clear();
  bound_ = bound;
  for (const Decision& decision : decisions) decision.apply(network_);
  exhausted_ = !filter();
}

void DepthFirst::run(std::int64_t backtracks, std::int64_t until) {
  const std::int64_t before = backtracks_;
  while (!exhausted_ && backtracks_ - before < backtracks && progress_.work() < until) {
    if (network_.unfixed().empty()) {
      offer_leaf();
      backtrack();
      continue;
    }
    progress_.count_node();
    const Decision decision = branching_.choose();
    path_.push_back({decision, bound_, true, network_.trail().mark()});
    decision.apply(network_);
    if (filter()) continue;
    branching_.note_failure(decision);
    backtrack();
  }
}

// Moves to the deepest sibling that survives filtering.
void DepthFirst::backtrack() {
  while (!path_.empty()) {
    Frame& frame = path_.back();
    if (!frame.has_sibling || frame.bound > progress_.cutoff()) {
      path_.pop_back();
      continue;
    }
    ++backtracks_;
    progress_.count_node();
    network_.undo(frame.mark);
    frame.decision = frame.decision.opposite();
    frame.has_sibling = false;
    bound_ = frame.bound;
    frame.decision.apply(network_);
    if (filter()) return;
    branching_.note_failure(frame.decision);
  }
  exhausted_ = true;
}

bool DepthFirst::filter(bool at_root) {
  const bool audited = holds_witness();
  const bool open = consistency_.propagate() && (!virtual_ || virtual_->enforce(at_root));
  bound_ = std::max(bound_, network_.constant());
  if (audited) {
    Progress::audit(open && holds_witness() && bound_ <= progress_.witness_cost(), "propagation");
  }
  return open && bound_ <= progress_.cutoff();
}

bool DepthFirst::holds_witness() const {
  const int* witness = progress_.witness();
  for (int x = 0; witness && x < assignment_.size(); ++x) {
    if (!network_.contains(x, witness[x])) return false;
  }
  return witness;
}

void DepthFirst::offer_leaf() {
  for (int x = 0; x < assignment_.size(); ++x) assignment_[x] = network_.cheapest(x);
  progress_.offer(assignment_);
}

Cost DepthFirst::least_bound() const {
  if (exhausted_) return kForbidden;
  // Bounds only rise along the path.
  const auto first = std::ranges::find(path_, true, &Frame::has_sibling);
  return first == path_.end() ? bound_ : first->bound;
}

}  // namespace berge
