// Looks for solutions by rewriting one sequence at a time, given all the others. The sums that tie
// them are priced by an augmented Lagrangian. While it is slack, its multipliers settle near the
// dual optimum and sequences trade places freely; it then stiffens until it is the true penalty.
#pragma once

#include <memory>
#include <vector>

#include "sequences/beam.hpp"
#include "sequences/schedule.hpp"

namespace berge::sequences {

class Descent {
 public:
  Descent(const Problem& problem, std::shared_ptr<const Blocks> blocks, std::uint64_t seed,
          Progress& progress);

  const std::shared_ptr<const Blocks>& blocks() const { return blocks_; }
  // After its first rounds it works on credit, which other work earns for it.
  bool is_due() const;
  void earn(std::int64_t work);
  // Visits one block.
  void step();

 private:
  void visit(int block);
  void weigh(const Block& block);
  float slope(int total, double sum) const;
  void search();
  int starved_resource() const;
  void assign(int variable, int value);
  void add(int total, Sum amount);
  void end_sweep();

  const Problem& problem_;
  const std::shared_ptr<const Blocks> blocks_;
  Progress& progress_;
  Random random_;
  Line line_;
  Beam beam_;
  Schedule schedule_;
  float stiffness_;

  std::vector<int> values_;  // -1 until a block has been visited
  std::vector<Sum> sums_;    // of each total
  std::vector<float> multipliers_;
  std::vector<Memory> memories_;
  double cost_;  // in the problem's units
  int broken_;   // hard totals that are violated, and blocks without values

  std::vector<int> order_;
  int next_ = 0;
  double best_cost_ = kInfinite;
  std::vector<int> unreported_;  // pricing takes long, so the best waits for the sweep's end
  bool improved_ = false;        // in this round
  double vigour_ = 1;
  double credit_ = 0;
};

}  // namespace berge::sequences
