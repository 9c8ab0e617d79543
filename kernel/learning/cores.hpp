// Lower bounds from cores (the OLL algorithm). Assume that no penalty is paid; a set of penalties
// of which one must be raises the bound by the least of them, and "two of them are paid" becomes a
// penalty in its turn. The dearest penalties are assumed first.
#pragma once

#include <deque>
#include <unordered_map>

#include "learning/totalizer.hpp"

namespace berge::learning {

class Cores {
 public:
  // All that it proves holds where `guard` does. It also assumes `aside`, which is in no clause's
  // way and so in no core.
  Cores(Sat& sat, const Progress& progress, Literal guard, Literal aside);

  void add_penalty(Literal literal, Cost weight);
  // What the penalties must add up to.
  Cost bound() const { return bound_; }
  // Searches for one core or model, given that the penalties add up to at most `most`. Returns
  // kRefuted if they cannot, and kPaused after a core.
  Answer step(Cost most, std::int64_t until);

 private:
  struct Penalty {
    Literal literal;
    Cost weight;
    // If it counts others: by which totalizer, and how many.
    Totalizer* totalizer = nullptr;
    int count = 0;
  };
  // Literals of which one was charged `weight`.
  struct Core {
    std::vector<Literal> literals;
    Cost weight;
  };

  Penalty& penalty(Literal literal);
  void choose_assumptions(Cost most);
  std::vector<Literal> shrink(std::vector<Literal> core);
  void charge(std::span<const Literal> literals);
  void count_further(Totalizer& totalizer, int count, Cost weight);
  void charge_cliques();
  void widen();

  Sat& sat_;
  const Progress& progress_;
  const Literal guard_;
  const Literal aside_;
  Cost bound_ = 0;
  std::vector<Penalty> penalties_;
  std::unordered_map<Literal, int> index_;
  std::deque<Totalizer> totalizers_;
  // Cores wait for their totalizers until the assumptions have a model, so that they stay disjoint.
  std::vector<Core> waiting_;
  Cost threshold_ = kForbidden;  // the least weight that is assumed
  std::int64_t stalled_ = 0;     // the work since the last core or model
  bool had_model_ = true;
  std::vector<Literal> assumptions_;
};

}  // namespace berge::learning
