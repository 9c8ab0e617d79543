// Virtual arc consistency on factors of any arity: while Bool(P) has a wipeout, turn it into a
// higher constant. The threshold of Bool(P) falls from the largest unary cost to a fraction ε of
// the unit (VAC-ε), so large gains come first.
#pragma once

#include "bounds/closure.hpp"
#include "bounds/consistency.hpp"
#include "bounds/transfer.hpp"

namespace berge {

class VirtualConsistency {
 public:
  explicit VirtualConsistency(Consistency& consistency);
  VirtualConsistency(const VirtualConsistency&) = delete;

  // Called on a propagated network, and leaves it so. Returns false if the constant passes the
  // cutoff. At the root, it goes much further, and reports its bounds to the Progress on the way.
  bool enforce(bool at_root);
  // One descent of the threshold, without the propagation that may break VAC again. Returns
  // whether the constant rose.
  bool ascend(bool at_root);

 private:
  struct Effort {
    Cost epsilon;        // the last threshold
    Cost finest;         // a gain is worth having down to the threshold divided by this
    int wipeouts;        // how many may prove barren before a closure is given up
    std::int64_t steps;  // at one threshold; a bound can creep towards a huge top for ever
  };

  Effort effort(bool at_root) const;
  Cost first_threshold() const;
  bool exhaust(Cost threshold, const Effort& effort, std::int64_t& steps);
  void suggest_survivors();
  bool is_open() const { return network_.constant() <= progress_.cutoff(); }

  Consistency& consistency_;
  const Network& network_;
  const Problem& problem_;
  Progress& progress_;
  Closure closure_;
  Transfer transfer_;
};

}  // namespace berge
