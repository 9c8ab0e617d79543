// The steps of Supports on a dense binary table, by far the commonest factor. They work on the
// network's own costs, so a value whose last support still holds takes constant time.
#pragma once

#include <array>
#include <vector>

#include "bounds/network.hpp"
#include "core/progress.hpp"
#include "factors/dense_table.hpp"

namespace berge {

class Pair {
 public:
  // What all the pairs of a network share.
  struct Context {
    Context(Network& network, Progress& progress);

    Network& network;
    Progress& progress;
    std::vector<Cost> weights, gains, loans;
    std::vector<int> gainers;
  };

  Pair(Context& context, int f, const DenseTable& table);

  // As in Supports. `lends` is whether the other variable lends its unary costs.
  bool find_simple();
  bool find_full(int target, bool lends);
  void keep_fully_supported(int position, bool lends, std::vector<int>& values);

 private:
  struct Side {
    int variable;
    int size;
    const Cost* rows;  // one for each of this side's values
    const Cost* unary;
    const Cost* shifts;
    int* supports;
  };

  bool find_gains(int position, bool lends);
  bool give_simple(int position);
  bool fits(int position, int a, Cost amount) const;

  Context& context_;
  int f_;
  int last_;  // the position of the later variable in the order
  std::array<Side, 2> sides_;
  std::vector<int> supports_;
};

}  // namespace berge
