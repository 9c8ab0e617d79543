// A sum of ladders that is at most a bound: a side of a linear factor, or the objective.
#pragma once

#include "learning/sat.hpp"

namespace berge::learning {

// It is changed only at the root.
class Inequality final : public Propagator {
 public:
  // It binds only where `guard` holds.
  Inequality(Sat& sat, Literal guard);

  void set_ladders(std::vector<Ladder> ladders);
  // The bound may only fall.
  void set_bound(Cost bound);

  bool propagate() override;
  void explain(Literal literal, int hint, int before, std::vector<Literal>& causes) override;

 private:
  Sat& sat_;
  const Literal guard_;
  // Tallest first, without what was fixed when they were set, which adds up to `fixed_`.
  std::vector<Ladder> ladders_;
  Cost fixed_ = 0;
  Cost bound_ = kMaxTop;

  struct Cause {
    const Ladder* ladder;
    int rung;
    Cost free;  // the height that facts give
  };
  std::vector<Cause> causes_;
};

}  // namespace berge::learning
