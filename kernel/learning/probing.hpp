// Finding the values that all solutions share, before the objective has a say.
#pragma once

#include "learning/domains.hpp"

namespace berge::learning {

// Tries each value. One that fails is removed, and what all the values of a variable imply is true.
void probe_values(Domains& domains, const Progress& progress, std::int64_t until);

// Proves or disproves, by a search each, that the literals of a first model hold in every model.
// Where solutions are few, that leaves small independent parts to optimise.
class Backbone {
 public:
  // Right after a model.
  explicit Backbone(Domains& domains);

  bool is_known() const { return candidates_.empty(); }
  // Works on one literal. Returns whether it ended at a new model.
  bool test(std::int64_t until);

 private:
  Sat& sat_;
  std::vector<Literal> candidates_;
};

}  // namespace berge::learning
