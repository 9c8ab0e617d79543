// What to branch on: the last variable that failed, else the least domain size over conflict
// weight.
#pragma once

#include <vector>

#include "bounds/consistency.hpp"
#include "bounds/decision.hpp"
#include "core/random.hpp"

namespace berge {

class Branching {
 public:
  Branching(const Consistency& consistency, std::uint64_t seed);

  // The network has an unfixed variable.
  Decision choose();
  void note_failure(const Decision& decision);

 private:
  int choose_variable();
  int choose_value(int x) const;

  const Consistency& consistency_;
  const Network& network_;
  const Problem& problem_;
  std::vector<float> conflicts_;  // of each factor
  std::vector<int> priority_;     // breaks ties between variables
  int last_conflict_ = -1;
};

}  // namespace berge
