// Counts true literals in a balanced tree of unary counters, each grown only as far as it is asked.
#pragma once

#include "learning/sat.hpp"

namespace berge::learning {

class Totalizer {
 public:
  Totalizer(Sat& sat, std::span<const Literal> inputs);

  int size() const { return nodes_.back().size; }
  // A literal that is forced true when at least `count` inputs are; `count` is in 1..size().
  Literal at_least(int count);

 private:
  struct Node {
    int left;
    int right;
    int size;
    int in_witness;
    std::vector<Literal> at_least;  // from 0
  };

  Sat& sat_;
  std::vector<Node> nodes_;  // children first
};

}  // namespace berge::learning
