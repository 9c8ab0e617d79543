// Shares the work among engines. Each starts with a weight that the problem's structure suggests,
// and gains on the others whenever it is the one that narrows the gap.
#pragma once

#include <memory>
#include <vector>

#include "core/engine.hpp"
#include "core/progress.hpp"

namespace berge {

class Portfolio {
 public:
  explicit Portfolio(Progress& progress) : progress_(progress) {}

  // A null engine is ignored.
  void add(std::unique_ptr<Engine> engine, double weight);
  // Returns only when every engine has given up.
  void run();

 private:
  struct Member {
    std::unique_ptr<Engine> engine;
    double weight;
    double merit = 1;
    int turns = 0;
    double charged = 0;  // its work so far, each slice divided by its share at the time
  };

  Progress& progress_;
  std::vector<Member> members_;
};

}  // namespace berge
