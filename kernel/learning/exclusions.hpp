// The graph of the pairs of literals that propagation shows cannot both be true.
#pragma once

#include <functional>

#include "learning/sat.hpp"

namespace berge::learning {

class Exclusions {
 public:
  // Tries the literals in order until the work reaches `until`. Vertices are their indices.
  Exclusions(Sat& sat, std::span<const Literal> literals, const Progress& progress,
             std::int64_t until);

  // A maximal clique of vertices of positive weight around `seed`, grown heaviest first.
  std::vector<int> clique(int seed, const std::function<Cost(int)>& weight) const;

 private:
  Sat& sat_;
  std::vector<std::vector<int>> neighbours_;  // sorted
};

}  // namespace berge::learning
