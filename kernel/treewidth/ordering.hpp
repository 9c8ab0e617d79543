// Greedy elimination orders, and the tree decompositions that they induce.
#pragma once

#include <optional>
#include <vector>

#include "core/progress.hpp"
#include "core/random.hpp"

namespace berge::treewidth {

// The values of each variable that its unary costs allow. A variable with none keeps its first.
using Domains = std::vector<std::vector<int>>;
Domains live_domains(const Problem& problem);

// The primal graph, in which a variable with one value has no neighbours.
struct Graph {
  Graph(const Problem& problem, const Domains& domains);

  std::vector<std::vector<int>> neighbours;  // sorted
  std::vector<double> bits;                  // log2 of each domain's size
};

struct Decomposition {
  std::vector<int> order;                    // first eliminated first
  std::vector<std::vector<int>> separators;  // each variable's neighbours when it is eliminated
  double width = 0;                          // log2 of the tuples of the largest separator
  double tuples = 0;                         // in all clusters
};

enum class Greed { kMinDegree, kMinFill };

// Ties are broken at random. Gives up on a width above `max_width`, or if the graph takes too long.
std::optional<Decomposition> decompose(Graph graph, Greed greed, double max_width, Random& random,
                                       Progress& progress);

}  // namespace berge::treewidth
