// Refutes one target after another. The leader chooses the targets, and its assistants search
// branches of the same tree.
#pragma once

#include "dual/targets.hpp"
#include "dual/tree.hpp"
#include "parallel/pool.hpp"

namespace berge::dual {

class Proof {
 public:
  Proof(Climber& climber, const Options& options);
  // For an assistant.
  Proof(Climber& climber, const Options& options, const Proof& leader);

  bool leads() const { return leads_; }
  // Visits a node. Returns false if there is none, because others hold all that is left.
  bool step(const Relaxation& root);
  // Whether the target is just below the best solution.
  bool is_last() const { return tree_.cutoff() >= climber_.cutoff(); }

 private:
  void start_round(const Relaxation& root);
  bool take_branch();
  bool conclude();

  Climber& climber_;
  Progress& progress_;
  const bool leads_;
  Tree tree_;
  Pool<Tree::Branch> pool_;
  // Everyone's work on the current target.
  std::shared_ptr<std::atomic<std::int64_t>> work_;
  // Only the leader has these.
  Targets targets_;
  std::optional<Cost> target_;
};

}  // namespace berge::dual
