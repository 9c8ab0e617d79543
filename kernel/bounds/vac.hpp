#pragma once

#include "bounds/consistency.hpp"

namespace berge {

class VirtualConsistency {
 public:
  explicit VirtualConsistency(Consistency& consistency) : consistency_(consistency) {}

  // Called on a propagated network. Returns false if the constant passes the cutoff.
  bool enforce(bool /*at_root*/) { return consistency_.propagate(); }

 private:
  Consistency& consistency_;
};

}  // namespace berge
