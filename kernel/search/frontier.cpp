#include "search/frontier.hpp"

namespace berge {

Frontier::Frontier(std::size_t bytes)
    : most_steps_(std::min<std::size_t>(bytes / (sizeof(Step) + sizeof(Node)), 1 << 30)) {
  open_.push({0, 0, kRoot});
}

int Frontier::join() {
  const std::lock_guard lock(mutex_);
  dives_.push_back({kForbidden, 0, kRoot});
  return dives_.size() - 1;
}

std::optional<Cost> Frontier::take(int diver, Cost cutoff, std::vector<Decision>& decisions) {
  const std::lock_guard lock(mutex_);
  if (open_bound() > cutoff) return std::nullopt;
  const Node node = dives_[diver] = open_.top();
  open_.pop();
  decisions.clear();
  for (int step = node.step; step != kRoot; step = steps_[step].parent) {
    decisions.push_back(steps_[step].decision);
  }
  return node.bound;
}

void Frontier::put_back(int diver, const DepthFirst& search, Cost cutoff) {
  const std::lock_guard lock(mutex_);
  int step = dives_[diver].step, depth = dives_[diver].depth;
  for (const DepthFirst::Frame& frame : search.path()) {
    ++depth;
    if (frame.has_sibling && frame.bound <= cutoff) {
      open_.push({frame.bound, depth, add_step(frame.decision.opposite(), step)});
    }
    step = add_step(frame.decision, step);
  }
  open_.push({search.node_bound(), depth, step});
  dives_[diver].bound = kForbidden;
}

Cost Frontier::least_bound(int diver, Cost bound) {
  const std::lock_guard lock(mutex_);
  dives_[diver].bound = bound;
  return std::min(open_bound(), std::ranges::min(dives_, {}, &Node::bound).bound);
}

bool Frontier::is_full() const {
  const std::lock_guard lock(mutex_);
  return steps_.size() >= most_steps_;
}

bool Frontier::is_starving(Cost cutoff) const {
  const std::lock_guard lock(mutex_);
  return dives_.size() > 1 && open_bound() > cutoff;
}

int Frontier::add_step(Decision decision, int parent) {
  steps_.push_back({decision, parent});
  return steps_.size() - 1;
}

}  // namespace berge
