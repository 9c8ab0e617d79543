// Depth-first AND/OR branch and bound: it tries each value of a node, and solves the subtrees of
// the children apart. Mini-buckets and records bound the subtrees.
#pragma once

#include <vector>

#include "treewidth/buckets.hpp"
#include "treewidth/records.hpp"

namespace berge::treewidth {

// What holds of a tree whichever mini-buckets guide the search.
struct Space {
  Space(const Problem& problem, const Domains& domains, const Decomposition& decomposition,
        std::size_t record_bytes, Progress& progress)
      : tree(problem, domains, decomposition, progress),
        keys(tree, progress),
        records(record_bytes) {}

  PseudoTree tree;
  Keys keys;
  Records records;
};

class Search {
 public:
  Search(Space& space, const MiniBuckets& buckets, Progress& progress);

  const std::vector<int>& values() const { return values_; }
  // Gives values to all nodes, as the context of later calls to `start`.
  void adopt(const std::vector<int>& values);
  // The same, each node taking the value of least bound.
  void dive();

  // Asks for the optimum of the subtree of `top`, given the values above, if it is below `budget`.
  void start(int top, Cost budget);
  // Returns whether it has the answer.
  bool resume(std::int64_t until);
  // The optimum if it is below the budget; otherwise a lower bound, no less than the budget.
  Cost answer() const { return answer_; }
  // Once the optimum is known, gives the subtree values that reach it.
  void extract();

 private:
  // A node is on the path at most once, so each has a frame of its own.
  struct Frame {
    Key key;
    Cost floor;                 // the subproblem costs at least this
    Cost limit;                 // only totals below this matter
    Cost least;                 // of the bounds of the values tried
    Cost total;                 // the bound of the current value
    int best;                   // the value that last lowered the limit, or -1
    int child;                  // the place of the child being solved
    std::int64_t entered;       // the count of nodes at the time
    std::vector<Cost> totals;   // the bound of each value not yet tried
    std::vector<Cost> subtree;  // the bound of each child, for each value
  };

  void evaluate(int x);
  void assign(int x, int value);
  int cheapest(int x) const;
  Cost& child_bound(int x) { return frames_[x].subtree[frames_[x].child * sizes_[x] + values_[x]]; }
  // These return whether the node's subproblem is settled, with `answer_` and `best_` set.
  bool enter(int x, Cost floor, Cost budget);
  bool try_next_value(int x);
  void audit(int x, const Key& key, Cost bound) const;

  const PseudoTree& tree_;
  const Keys& keys_;
  Records& records_;
  const MiniBuckets& buckets_;
  Progress& progress_;
  const int* sizes_;
  std::vector<Frame> frames_;
  std::vector<int> values_;
  std::vector<const Cost*> rows_;  // of each message, once the node that receives it is evaluated
  std::vector<Cost> sent_;         // its cost, once that node has a value
  std::vector<int> witness_;
  std::vector<Cost> witness_costs_;  // of each subtree
  std::int64_t nodes_ = 0;
  int top_ = 0;
  int current_ = 0;
  bool settled_ = true;
  Cost answer_ = 0;
  int best_ = -1;
};

}  // namespace berge::treewidth
