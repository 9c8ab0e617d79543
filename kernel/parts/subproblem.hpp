// The network that some variables induce, and a search for its optimum that can be paused.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "core/options.hpp"
#include "search/depth_first.hpp"

namespace berge::parts {

class Subproblem final : private Link {
 public:
  // All factors are dense tables. The search's work counts in `outer`, whose limits apply.
  // `first` is an optimum of all the variables but the last, and costs `floor`.
  Subproblem(const Problem& whole, std::span<const int> variables, std::vector<int> first,
             Cost floor, const Options& options, Progress& outer);

  // Goes on for about this much work. Returns whether the optimum is proved.
  bool solve(std::int64_t work);
  Cost optimum() const { return progress_.upper(); }
  // Empty if there is none.
  const std::vector<int>& solution() const { return progress_.solution(); }

 private:
  void begin();
  void poll() override;
  void tell_solution(std::span<const int>, Cost) override {}
  void tell_bound(Cost) override {}
  void sync() override {}

  const Options& options_;
  Progress& outer_;
  const Problem problem_;
  Progress progress_;
  std::vector<int> first_;
  Cost floor_;
  std::optional<DepthFirst> search_;
  std::int64_t passed_on_ = 0;  // of the work
};

}  // namespace berge::parts
