// The steps that every consistency level is made of: giving values a support in one factor.
// They see a factor only through its Marginals, dense binary tables apart.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "bounds/network.hpp"
#include "bounds/pair.hpp"
#include "core/progress.hpp"

namespace berge {

class Supports {
 public:
  // Which variables lend their unary costs to a full support; null stands for all.
  using Lenders = const std::vector<char>*;

  Supports(Network& network, Progress& progress);
  Supports(const Supports&) = delete;

  // Soft GAC: projects until every value of the factor has a tuple of cost zero.
  // Like the next, returns whether any cost moved.
  bool find_simple(int f);
  // Gives each value at `target` a tuple of cost zero, the lenders' unary costs included. What the
  // factor borrowed and did not need goes back, so after a move the factor is GAC too.
  bool find_full(int f, int target, Lenders lenders = nullptr);
  // Keeps the `values` at `position`, all of unary cost zero, that have such a tuple already.
  void keep_fully_supported(int f, int position, Lenders lenders, std::vector<int>& values);

  // Long factors keep their messages between calls, and must hear that their variables changed.
  void invalidate(int f) { loaded_at_[f] = -1; }
  void invalidate_all() { ++epoch_; }

 private:
  struct Workspaces {
    std::unique_ptr<Marginals> simple;
    std::unique_ptr<Marginals> full;  // of long factors only
    std::vector<int> sweep;           // the order in which positions receive costs
  };

  bool other_lends(int f, int position, Lenders lenders) const {
    return !lenders || (*lenders)[problem_.factor(f).scope()[1 - position]];
  }
  Marginals& load_full(int f, int target, Lenders lenders);
  template <class Lends>
  void load(Marginals& marginals, int f, Lends lends);
  bool take(Marginals& marginals, int f, int position, const Cost* least);
  bool take_rest(Marginals& marginals, int f, int skipped);
  bool commit(const Marginals& marginals, int f);

  Network& network_;
  const Problem& problem_;
  Progress& progress_;
  // Each factor has one or the other.
  std::vector<Workspaces> workspaces_;
  std::vector<std::optional<Pair>> pairs_;
  Pair::Context context_;
  std::vector<std::int64_t> loaded_at_;
  std::int64_t epoch_ = 0;
  std::vector<Cost> least_;
  std::vector<Cost> weights_;
};

}  // namespace berge
