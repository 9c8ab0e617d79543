#include "search/depth_first.hpp"

#include <utility>

#include "messages/filter.hpp"

namespace berge {

DepthFirst::DepthFirst(const Problem& problem, Progress& progress, Level level, std::uint64_t seed)
    : problem_(problem),
      progress_(progress),
      seed_(seed),
      local_(problem, progress, level, seed),
      assignment_(problem.variables()) {}

bool DepthFirst::filter_root(Level level) {
  node_ = &local_;
  messages_.reset();
  if (!std::exchange(at_first_root_, false)) local_.undo({});
  path_.clear();
  exhausted_ = true;
  bound_ = 0;
  local_.set_level(level);
  const bool open = filter(true);
  local_.forget();
  return open;
}

void DepthFirst::adapt(const Options& options) {
  passes_messages_ = suits_messages(problem_, options);
}

// What a better solution removes at the root stays removed.
void DepthFirst::renew_messages() {
  const Cost cutoff = progress_.cutoff();
  if (messages_ && (cutoff == filtered_at_ || !root_is_open_)) return;
  const bool anew = !messages_ || cutoff < built_at_ / 4;
  if (anew) {
    node_ = &local_;
    messages_.reset();
    messages_ = message_filter(problem_, progress_, seed_);
    node_ = messages_.get();
    built_at_ = cutoff;
  }
  filtered_at_ = cutoff;
  bound_ = 0;
  root_is_open_ = filter(anew);
  node_->forget();
}

void DepthFirst::start(std::span<const Decision> decisions, Cost bound) {
  node_->undo({});
  if (passes_messages_) renew_messages();
  path_.clear();
  bound_ = bound;
  for (const Decision& decision : decisions) node_->apply(decision);
  exhausted_ = !root_is_open_ || !filter();
}

void DepthFirst::run(std::int64_t backtracks, std::int64_t until) {
  const std::int64_t before = backtracks_;
  while (!exhausted_ && backtracks_ - before < backtracks && progress_.work() < until) {
    if (node_->is_leaf()) {
      offer_leaf();
      backtrack();
      continue;
    }
    progress_.count_node();
    const Decision decision = node_->choose();
    path_.push_back({decision, bound_, true, node_->mark()});
    node_->apply(decision);
    if (filter()) continue;
    node_->note_failure(decision);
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
    node_->undo(frame.mark);
    frame.decision = frame.decision.opposite();
    frame.has_sibling = false;
    bound_ = frame.bound;
    node_->apply(frame.decision);
    if (filter()) return;
    node_->note_failure(frame.decision);
  }
  exhausted_ = true;
}

bool DepthFirst::filter(bool at_root) {
  const bool audited = holds_witness();
  const bool open = node_->filter(at_root);
  bound_ = std::max(bound_, node_->bound());
  if (audited) {
    Progress::audit(open && holds_witness() && bound_ <= progress_.witness_cost(), "propagation");
  }
  return open && bound_ <= progress_.cutoff();
}

bool DepthFirst::holds_witness() const {
  const int* witness = progress_.witness();
  for (int x = 0; witness && x < assignment_.size(); ++x) {
    if (!node_->contains(x, witness[x])) return false;
  }
  return witness;
}

void DepthFirst::offer_leaf() {
  for (int x = 0; x < assignment_.size(); ++x) assignment_[x] = node_->value(x);
  progress_.offer(assignment_);
}

Cost DepthFirst::least_bound() const {
  if (exhausted_) return kForbidden;
  // Bounds only rise along the path.
  const auto first = std::ranges::find(path_, true, &Frame::has_sibling);
  return first == path_.end() ? bound_ : first->bound;
}

}  // namespace berge
