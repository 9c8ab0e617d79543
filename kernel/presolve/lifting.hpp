// The way back from a solution of the reduced problem to one of the original.
#pragma once

#include <cstdint>
#include <limits>
#include <span>
#include <vector>

namespace berge::presolve {

// There is one for each cell of an eliminated variable's table, so they are kept small.
using Choice = std::uint16_t;
inline constexpr int kLargestDomain = std::numeric_limits<Choice>::max();

class Lifting {
 public:
  // The value that a variable had before a reduction, for each tuple of `scope` after it. The scope
  // is the variable itself where its values were renumbered.
  struct Step {
    int variable;
    std::vector<int> scope;
    std::vector<int> sizes;
    std::vector<Choice> choices;
  };

  explicit Lifting(int variables) : variables_(variables) {}

  void record(Step step) { steps_.push_back(std::move(step)); }

  // `values` are those of the `kept` variables.
  std::vector<int> lift(std::span<const int> kept, std::span<const int> values) const {
    std::vector<int> assignment(variables_, 0);
    for (int i = 0; i < kept.size(); ++i) assignment[kept[i]] = values[i];
    for (auto step = steps_.rbegin(); step != steps_.rend(); ++step) {
      std::size_t cell = 0;
      for (int i = 0; i < step->scope.size(); ++i) {
        cell = cell * step->sizes[i] + assignment[step->scope[i]];
      }
      assignment[step->variable] = step->choices[cell];
    }
    return assignment;
  }

 private:
  int variables_;
  std::vector<Step> steps_;
};

}  // namespace berge::presolve
