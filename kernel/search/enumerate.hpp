// Every solution within a cost, one at a time. The auxiliaries are searched only to complete a
// solution, so each assignment of the other variables comes once.
#pragma once

#include <optional>
#include <vector>

#include "bounds/consistency.hpp"
#include "search/branching.hpp"

namespace berge {

class Enumeration {
 public:
  // Nothing is offered to `progress`: it only holds the limits.
  Enumeration(const Problem& problem, Progress& progress, const Options& options);

  // The next solution that costs at most `ceiling`, which may fall from call to call but not rise.
  // After a limit has stopped it, the enumeration is not to be resumed.
  std::optional<std::vector<int>> next(Cost ceiling);
  // kProof unless a limit ended the enumeration.
  StopReason reason() const { return reason_; }

 private:
  // A decision whose opposite is yet to be tried.
  struct Choice {
    Decision decision;
    Trail::Mark mark;
  };

  std::optional<std::vector<int>> search();
  bool take(Decision decision);
  bool filter();
  bool backtrack();

  const Problem& problem_;
  Progress& progress_;
  Network network_;
  Consistency consistency_;
  Branching branching_;
  std::vector<Choice> choices_;
  Cost ceiling_ = 0;
  bool started_ = false;
  StopReason reason_ = StopReason::kProof;
};

}  // namespace berge
