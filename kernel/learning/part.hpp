// An independent part of the problem, to be optimised on its own: by cores from below, and by
// demanding a better model from above.
#pragma once

#include "learning/cores.hpp"
#include "learning/inequality.hpp"
#include "learning/term.hpp"

namespace berge::learning {

// Which of the two searches gets most of the work. Threads lean different ways.
enum class Lean { kNeither, kBelow, kAbove };

class Part {
 public:
  struct Members {
    std::vector<int> atoms;
    std::vector<int> variables;
    std::vector<const Term*> terms;
  };

  // `best` is an assignment of the whole problem, where the part keeps its best values.
  Part(Members members, Domains& domains, Progress& progress, std::vector<int>& best);

  bool is_solved() const { return lower_ >= upper_; }
  // No values of the part cost less, in a solution that beats the best one.
  Cost lower() const { return lower_; }
  // Copies the part's values if they are better than its own. Returns whether they were.
  bool adopt(std::span<const int> assignment);
  // Tells it that no other part can improve any more.
  void stand_alone() { alone_ = true; }
  // The solver decides the part's atoms between these two calls.
  void enter();
  void leave();
  // Looks for values that cost at most `most`. Returns true as soon as it has improved.
  bool run(Cost most, Lean lean, std::int64_t until);

 private:
  Cost cost(std::span<const int> assignment) const;
  void start();
  void post_objective();
  void demand(Cost most);
  void imitate_best();
  Answer step(Lean lean, std::int64_t until);
  bool take_model();

  Members members_;
  Domains& domains_;
  Sat& sat_;
  Progress& progress_;
  std::vector<int>& best_;
  Cost base_ = 0;
  Cost lower_;
  Cost upper_;
  Cost most_ = kForbidden;
  bool alone_ = false;

  // Both say "the part costs at most `most_`", so refuting them leaves the other parts their
  // models. The objective binds only under the second: the cores need models, even dear ones, to go
  // on.
  Literal guard_ = kFalse;
  Literal strict_ = kFalse;
  Inequality* objective_ = nullptr;
  std::unique_ptr<Cores> cores_;
  bool from_below_ = false;
  std::int64_t turn_left_ = 0;
  std::int64_t turn_;
};

}  // namespace berge::learning
