// Turns a wipeout of Bool(P) into projections that raise the constant. Each value of the wiped-out
// variable owes the gain. A debt is paid from the value's unary cost, then by the factor that
// killed it, which borrows what it lacks from values that died earlier. The debts are exact costs,
// not counts of requests, so one pass serves a factor of any arity and checks that it stays
// non-negative.
#pragma once

#include <set>
#include <vector>

#include "bounds/closure.hpp"

namespace berge {

class Transfer {
 public:
  Transfer(Consistency& consistency, Closure& closure);

  // Raises the constant by at least `gain` through the wiped-out x, or else changes nothing.
  bool attempt(int x, Cost gain);

 private:
  bool plan(int x, Cost gain);
  bool charge(int x, int a, Cost amount);
  bool settle(int event);
  bool borrow(int event, int position);
  bool load(int event, int position, bool with_lenders);
  void apply(int x);
  void clear();
  Cost* moves(int f, int position) {
    return &moves_[first_move_[f] + problem_.factor(f).first_slot(position)];
  }

  Consistency& consistency_;
  Closure& closure_;
  Network& network_;
  const Problem& problem_;
  Progress& progress_;

  std::vector<Cost> debt_;  // of each value
  std::vector<std::size_t> first_move_;
  std::vector<Cost> moves_;  // what each slot is to project
  std::set<int> unsettled_;  // events
  std::set<int> debtors_;    // variables
  std::set<int> factors_;

  std::vector<Cost> weights_;
  std::vector<Cost> least_;
};

}  // namespace berge
