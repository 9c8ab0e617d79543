// Any factor as a propagator, through its marginals. Its cost is `base` plus a ladder: the least
// live cost makes rungs true, and a false rung removes the values that would reach it.
#pragma once

#include "learning/blame.hpp"
#include "learning/domains.hpp"

namespace berge::learning {

class Filter final : public Propagator {
 public:
  Filter(const Factor& factor, Domains& domains);

  // No tuple costs less.
  Cost base() const { return base_; }
  const Ladder& ladder() const { return ladder_; }
  // Adds a rung at a height that has none, at the root, and returns its index. A factor may take
  // too many costs to list, so its ladder grows as models meet them.
  int add_rung(Cost height);

  bool propagate() override;
  void explain(Literal literal, int hint, int before, std::vector<Literal>& causes) override;

 private:
  // The cost that the factor had to stay below, at that place of the trail.
  Cost limit(int before) const;
  // Copies the domains to the marginals. Returns whether they hold one tuple.
  bool read_domains();
  // Each of these returns false after a conflict.
  bool climb(Cost least);
  bool check_tuple();
  void shorten(Cost limit);

  const Factor& factor_;
  Domains& domains_;
  Sat& sat_;
  std::unique_ptr<Marginals> marginals_;
  std::vector<Literal> literals_;  // by slot
  Cost base_ = 0;
  Ladder ladder_;
  // The factor as a chain, looked for at the first explanation.
  std::shared_ptr<const Chain> chain_;
  bool unrolled_ = false;

  std::vector<Cost> costs_;
  std::vector<Slot> slots_;
};

}  // namespace berge::learning
