// The arc-consistent closure of Bool(P), where a cost below a threshold counts as zero. It records
// why each value died, and is repaired rather than rebuilt when costs move or the threshold falls.
#pragma once

#include <deque>
#include <limits>
#include <memory>
#include <set>
#include <vector>

#include "bounds/consistency.hpp"

namespace berge {

class Closure {
 public:
  // Each revision that kills values is an event; events are numbered as they happen. A value's
  // time of death is such a number, or one of these.
  static constexpr int kCostly = -1;  // killed by its own unary cost
  static constexpr int kAlive = std::numeric_limits<int>::max() - 1;
  static constexpr int kSpared = kAlive + 1;  // alive, whatever its supports

  explicit Closure(Consistency& consistency);

  // Forgets everything. The network is node consistent.
  void restart(Cost threshold);
  void lower(Cost threshold);
  // Propagates until a variable has no live value, and returns it; -1 at the fixpoint.
  int find_wipeout();
  // Leaves the wiped-out variable one value for good, so that other wipeouts can be found.
  void spare(int x);

  // To be told after costs moved between dead values and factors.
  void unary_fell(int x);
  void shifts_changed(int f) { doubt(f, kCostly); }

  const int* deaths(int x) const { return &death_[problem_.first_value(x)]; }
  int killer(int event) const { return killers_[event]; }
  // Whether `event` may rest on a value that died at `death`. It never needs its own factor's
  // victims: what killed them excludes their tuples still.
  bool precedes(int death, int event) const {
    return death < event && (death == kCostly || killers_[death] != killers_[event]);
  }
  Marginals& workspace(int f) { return *workspaces_[f]; }

 private:
  // Which positions of a factor await revision: none, all, or all but the one given.
  static constexpr int kNone = -2;
  static constexpr int kAll = -1;

  void enqueue(int f, int except);
  void kill_costly(int x);
  void note_deaths(int x, int killer);
  void revive(int x, int a, int state);
  void doubt(int f, int after);
  template <class Dead>
  Marginals& load(int f, Dead dead);
  void revise(int f);
  void reconsider(int event);

  Consistency& consistency_;
  const Network& network_;
  const Problem& problem_;
  Progress& progress_;
  std::vector<std::unique_ptr<Marginals>> workspaces_;

  Cost threshold_ = 0;
  std::vector<int> death_;
  std::vector<int> alive_;
  std::vector<int> wiped_;
  std::vector<int> killers_;
  std::vector<std::vector<int>> events_;  // of each factor, while they have victims
  std::vector<Cost> dearest_support_;     // a lower threshold matters to a factor only from here
  std::vector<int> pending_;
  std::deque<int> queue_;  // first in, first out, which keeps the explanations shallow
  std::set<int> doubts_;   // events whose victims may have a support again

  std::vector<Cost> weights_;
  std::vector<Cost> least_;
};

}  // namespace berge
