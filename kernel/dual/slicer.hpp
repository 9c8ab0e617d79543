// An assignment seen in a relaxation: what each circuit and row charges it, and the subproblem that
// is left when only some variables may change. Both take time in the parts that those variables
// touch, not in the whole.
#pragma once

#include <span>
#include <vector>

#include "core/progress.hpp"
#include "core/random.hpp"
#include "dual/relaxation.hpp"

namespace berge::dual {

class Slicer {
 public:
  // The root outlives this, unchanged.
  Slicer(const Relaxation& root, Progress& progress);

  // The root's fixed variables keep their values, whatever `assignment` says.
  void assign(const std::vector<int>& assignment);
  const std::vector<int>& assignment() const { return assignment_; }
  // How many circuits and rows forbid the assignment, and the variables of one that does.
  int broken() const { return broken_; }
  std::vector<int> broken_scope(Random& random) const;

  // The subproblem on the problem's variables `free`. Broken parts that they do not touch count for
  // nothing. Like a first relaxation, it still needs a Reducer's pass.
  void slice(std::span<const int> free, Relaxation& out);

 private:
  // Parts are the circuits, and then the rows.
  int parts() const { return charges_.size(); }
  void touch(int variable);
  void untouch_all();
  Cost charge(int part);
  void copy_circuit(const Circuit& old, Relaxation& out);
  void copy_row(Row row, Relaxation& out) const;

  const Relaxation& root_;
  Progress& progress_;
  std::vector<int> place_;                  // of each of the problem's variables, or -1 if fixed
  std::vector<std::vector<int>> parts_of_;  // each unfixed variable
  std::vector<int> assignment_;
  std::vector<char> taken_;  // of each choice
  std::vector<Cost> charges_;
  int broken_ = 0;

  std::vector<int> touched_;
  std::vector<char> is_touched_;
  std::vector<int> new_choice_;  // -1 between uses
  std::vector<int> new_node_;
  std::vector<Cost> values_;
};

}  // namespace berge::dual
