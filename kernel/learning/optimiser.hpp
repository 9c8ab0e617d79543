// Splits what is left undecided into independent parts, and optimises them in turn.
#pragma once

#include <deque>

#include "learning/encoding.hpp"
#include "learning/part.hpp"

namespace berge::learning {

class Optimiser {
 public:
  // `model` satisfies every factor. The objective must not have been used in any inference yet.
  Optimiser(Encoding& encoding, Progress& progress, std::vector<int> model, bool split);

  void run(std::int64_t until);
  void lean(Lean lean) { lean_ = lean; }

 private:
  void adopt_incumbent();
  void report();
  void take_turn(Part& part, std::int64_t until);

  Progress& progress_;
  Lean lean_ = Lean::kNeither;
  std::vector<int> best_;
  bool offered_ = false;
  Cost incumbent_ = kForbidden;  // the cost of the last solution that the parts have seen
  Cost lower_;
  std::deque<Part> parts_;
  std::deque<Part*> open_;
  Part* entered_ = nullptr;
};

}  // namespace berge::learning
