// Divides a problem into subproblems that can be solved apart, on other machines or another day.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "core/options.hpp"
#include "core/progress.hpp"
#include "search/branching.hpp"

namespace berge::splitting {

struct Piece {
  std::vector<Decision> decisions;  // on no auxiliary
  Cost bound;
};

// A piece, with whatever one way of bounding knows about it.
class Node {
 public:
  using Children = std::vector<std::unique_ptr<Node>>;

  virtual ~Node() = default;
  // The sides of its best decision that are not refuted; nothing if there is no decision to take.
  virtual std::optional<Children> branch() = 0;

  Piece piece{};
  double difficulty = 0;  // comparable between the nodes of one tree
  std::size_t bytes = 0;
};

// Strong branching on the smoothed dual. Null if the problem has no relaxation.
std::unique_ptr<Node> dual_root(const Problem& problem, const Options& options, Progress& progress);
// Branching by what a local consistency infers from each side.
std::unique_ptr<Node> lookahead_root(const Problem& problem, const Options& options,
                                     Progress& progress);

// Up to `count` disjoint pieces, the hardest first, that hold every solution within the cutoff.
// Solutions met on the way go to `progress`, which may throw Stopped.
std::vector<Piece> split(const Problem& problem, const Options& options, Progress& progress,
                         int count);

// A multiple of the unit that divides the difference between the costs of any two solutions.
Cost cost_step(const Problem& problem, Progress& progress);

}  // namespace berge::splitting
