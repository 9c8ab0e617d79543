// A problem being reduced. Every edit keeps the optimum, and records how to lift a solution.
// Only dense tables are edited: any other factor pins its variables, which keep their numbers and
// all their values.
#pragma once

#include <array>
#include <optional>
#include <span>
#include <vector>

#include "core/progress.hpp"
#include "presolve/lifting.hpp"
#include "presolve/table.hpp"

namespace berge::presolve {

class Draft {
 public:
  using Solution = std::optional<std::vector<int>>;

  Draft(const Problem& problem, Progress& progress);

  int variables() const { return unary_.size(); }
  int size(int x) const { return unary_[x].size(); }
  std::span<const Cost> unary(int x) const { return unary_[x]; }
  // Neither pinned nor eliminated.
  bool is_free(int x) const { return state_[x] == State::kFree; }
  bool has_pinned() const { return last_pinned_ >= 0; }
  Cost top() const { return problem_.top(); }
  Cost constant() const { return constant_; }
  bool changed() const { return changed_; }
  Progress& progress() const { return progress_; }

  // Tables are numbered as they come. One that was taken has arity 0.
  int tables() const { return tables_.size(); }
  const Table& table(int t) const { return tables_[t]; }
  const std::vector<int>& tables_of(int x);
  // The other variables of x's tables, sorted.
  std::vector<int> neighbours(int x);

  // A table of fewer than two variables joins the unary costs or the constant.
  void add(Table table);
  Table take(int t);
  // Adds `guest` to a table that includes its scope.
  void merge(int guest, int host);
  // Keeps the values a with image[a] == a. Any other is in no solution, or is no better than its
  // image, which is then kept.
  void narrow(int x, std::span<const int> image);
  // For a variable that has no table left, and whose unary costs were accounted for.
  void retire(Lifting::Step step);
  void forbid() { constant_ = kForbidden, changed_ = true; }

  // The variables whose costs changed since the last call.
  std::vector<int> take_touched();

  // The best solution and the witness that the Progress had at first, carried through the edits at
  // no greater cost.
  const Solution& start() const { return followed_[0]; }
  const Solution& witness() const { return followed_[1]; }

  // The variables of the reduced problem, in order.
  std::vector<int> kept() const;
  Problem reduced(std::span<const int> kept) const;
  const Lifting& lifting() const { return lifting_; }

 private:
  enum class State : char { kFree, kPinned, kEliminated };

  void touch(int x);

  const Problem& problem_;
  Progress& progress_;
  Cost constant_;
  std::vector<std::vector<Cost>> unary_;
  std::vector<State> state_;
  int last_pinned_ = -1;
  std::vector<Table> tables_;
  std::vector<std::vector<int>> tables_of_;
  std::vector<char> lists_taken_;  // whether tables_of_ still lists a table that was taken
  std::vector<std::shared_ptr<const Factor>> others_;
  std::vector<int> touched_;
  std::vector<char> is_touched_;
  bool changed_ = false;
  Lifting lifting_;
  std::array<Solution, 2> followed_;
};

}  // namespace berge::presolve
