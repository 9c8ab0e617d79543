// A problem seen as separate sequences that only sums tie together, as cover ties the rows of a
// roster. Costs are floats, in the problem's units: they only guide a search for solutions.
#pragma once

#include <deque>
#include <memory>
#include <span>
#include <vector>

#include "core/progress.hpp"
#include "factors/chain.hpp"
#include "factors/linear.hpp"

namespace berge::sequences {

inline constexpr float kInfinite = 1e30f;

// A layer by source, with parallel arcs bundled.
struct Step {
  struct Edge {
    int target;
    int bundle;
    float cost;
  };
  struct Member {
    int value;
    float cost;
  };

  int sources() const { return first_edge.size() - 1; }
  int bundles() const { return first_member.size() - 1; }
  std::span<const Edge> from(int source) const {
    return {edges.data() + first_edge[source], edges.data() + first_edge[source + 1]};
  }
  std::span<const Member> members_of(int bundle) const {
    return {members.data() + first_member[bundle], members.data() + first_member[bundle + 1]};
  }

  std::vector<int> first_edge;
  std::vector<Edge> edges;
  std::vector<int> first_member{0};
  std::vector<Member> members;
};

// A layer as a table. Of several arcs for a source and a value, it keeps the cheapest.
struct Lookup {
  struct Move {
    int target = 0;
    float cost = kInfinite;
  };

  int sources() const { return moves.size() / size; }
  Move at(int source, int value) const { return moves[source * size + value]; }

  int size;
  std::vector<Move> moves;
};

// A sum with a linear penalty. The rate of a hard side is kInfinite.
struct Total {
  const Linear* factor;
  Sum low, high;
  float under, over;
  float typical = 1;    // the mean of the terms that are not zero
  bool is_tie = false;  // whether it reads several blocks
};

struct Term {
  int total;
  int resource;  // the total's place among the block's resources, or -1
  Sum amount;
};

struct Block {
  int length() const { return steps.size(); }
  int variable(int position) const { return host->scope()[position]; }
  // Whether the host is all there is, so that a shortest path is the best.
  bool is_plain() const { return guests.empty() && resources.empty(); }

  std::shared_ptr<const Chain> host;
  std::vector<const Step*> steps;
  // The other automata on this sequence. Each has null where it reads nothing.
  std::vector<std::vector<const Lookup*>> guests;
  // The totals with several of their variables here.
  std::vector<int> resources;
  float per_unit;
};

class Blocks {
 public:
  // Null if the problem has another shape. `factors` have the same total as its own.
  static std::shared_ptr<const Blocks> find(const Problem& problem,
                                            std::span<const std::shared_ptr<const Factor>> factors,
                                            Progress& progress);

  std::span<const Term> terms(int variable, int value) const {
    const int* first = &first_term_[problem_.first_value(variable) + value];
    return {terms_.data() + first[0], terms_.data() + first[1]};
  }
  float scaled(Cost cost) const { return is_forbidden(cost) ? kInfinite : cost * per_unit_; }

  std::vector<Block> blocks;
  std::vector<Total> totals;

 private:
  friend class Finder;

  explicit Blocks(const Problem& problem) : problem_(problem), per_unit_(1.0 / problem.unit()) {}

  const Problem& problem_;
  float per_unit_;
  std::vector<int> first_term_;
  std::vector<Term> terms_;
  std::deque<Step> steps_;
  std::deque<Lookup> lookups_;
};

}  // namespace berge::sequences
