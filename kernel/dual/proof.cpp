#include "dual/proof.hpp"

namespace berge::dual {

Proof::Proof(Climber& climber, const Options& options)
    : climber_(climber),
      progress_(climber.progress),
      leads_(true),
      tree_(climber, options.memory_per_store()),
      work_(std::make_shared<std::atomic<std::int64_t>>(0)) {}

Proof::Proof(Climber& climber, const Options& options, const Proof& leader)
    : climber_(climber),
      progress_(climber.progress),
      leads_(false),
      tree_(climber, options.memory_per_store()),
      pool_(leader.pool_.join()),
      work_(leader.work_) {
  tree_.copy_pseudo_costs(leader.tree_);
}

bool Proof::step(const Relaxation& root) {
  const std::int64_t before = progress_.work();
  if (leads_) {
    climber_.raise_lower(progress_.lower());
    if (!target_ || *target_ < progress_.lower()) start_round(root);
  }
  if (!pool_.holds() && !take_branch()) return conclude();
  tree_.share_memory(pool_.members());
  tree_.lower_cutoff(climber_.cutoff());
  if (!tree_.exhausted()) tree_.visit();
  if (leads_) target_ = std::min(*target_, tree_.cutoff());
  *work_ += progress_.work() - before;
  if (tree_.exhausted()) {
    pool_.release();
    conclude();
  } else if (pool_.wants_more()) {
    if (auto branch = tree_.split()) pool_.give(std::move(*branch));
  }
  return true;
}

void Proof::start_round(const Relaxation& root) {
  pool_.restart();
  *work_ = 0;
  target_ = targets_.next(progress_, climber_.step);
  tree_.start(root, *target_);
}

bool Proof::take_branch() {
  const std::optional<Tree::Branch> branch = pool_.take();
  if (branch) tree_.start(*branch);
  return branch.has_value();
}

// Raises the bound if the target is refuted, and returns whether it is.
bool Proof::conclude() {
  if (!leads_ || !pool_.is_over()) return false;
  progress_.sync();
  const Cost refuted = std::min(*target_, climber_.cutoff());
  target_.reset();
  targets_.refuted(*work_);
  climber_.raise_lower(refuted + climber_.problem.unit());
  return true;
}

}  // namespace berge::dual
