// From a solution of the equalities to the best assignment of the whole problem that extends it.
#pragma once

#include <optional>

#include "equalities/system.hpp"
#include "search/depth_first.hpp"

namespace berge::equalities {

class Completion {
 public:
  Completion(const Problem& problem, const EqualitySystem& system, std::uint64_t seed,
             Progress& progress);

  // A guess at the work that one solution takes.
  double estimate() const;
  void start(std::span<const int> choices);
  // Offers what it finds. False if it was paused.
  bool finish(std::int64_t until);

 private:
  void search(std::span<const int> choices);

  const Problem& problem_;
  const EqualitySystem& system_;
  Progress& progress_;
  std::uint64_t seed_;
  // The variables that the choices leave open and that other factors care about. Every other one
  // takes its cheapest value.
  int open_ = 0;
  std::int64_t slots_ = 0;
  std::vector<int> assignment_;
  std::optional<DepthFirst> search_;
};

}  // namespace berge::equalities
