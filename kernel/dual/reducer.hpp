// Where integers decide. Proposed shifts are rounded and projected, exact inside and outside passes
// give the bound and every reduced cost, and what costs more than the gap allows is left out.
#pragma once

#include <span>
#include <vector>

#include "core/progress.hpp"
#include "dual/relaxation.hpp"

namespace berge::dual {

class Reducer {
 public:
  // Without `by_reduced_costs`, only what is forbidden is left out.
  Reducer(Progress& progress, bool by_reduced_costs)
      : progress_(progress), by_reduced_costs_(by_reduced_costs) {}

  // Makes `to` the relaxation that follows from `from` by the shifts and by removing choices.
  // Returns false, and leaves `to` alone, if nothing there costs `cutoff` or less.
  bool reduce(const Relaxation& from, const Shifts& shifts, std::span<const int> removed,
              Cost cutoff, Relaxation& to);
  // Whether the shifts alone prove that. It is the cheap first half of `reduce`.
  bool refutes(const Relaxation& from, const Shifts& shifts, std::span<const int> removed,
               Cost cutoff);

 private:
  bool start(const Relaxation& from, const Shifts& shifts, std::span<const int> removed);
  void project(const Shifts& shifts);
  bool fold(const Row& row);
  void remove(int choice);
  bool pass_inside();
  void pass_outside(int c);
  bool propagate();
  bool propagate(const Row& row);
  void write(Relaxation& to);
  void write_circuit(int c, Relaxation& to);

  bool watches_witness(const Relaxation& from, std::span<const int> removed) const;

  Progress& progress_;
  bool by_reduced_costs_;
  const Relaxation* from_ = nullptr;
  Cost cutoff_ = 0;
  Cost constant_ = 0;
  Cost bound_ = 0;
  Cost slack_ = 0;  // the greatest reduced cost that is kept
  int removals_ = 0;

  std::vector<Cost> weights_;    // of each slot
  std::vector<Cost> marginals_;  // of each slot, above its circuit's least value
  std::vector<int> circuit_of_;  // of each slot
  std::vector<Row> rows_;
  std::vector<char> alive_;  // of each choice
  std::vector<int> size_;    // of each variable
  std::vector<char> stale_;  // of each circuit
  std::vector<std::size_t> first_node_;
  std::vector<Cost> inside_;
  std::vector<Cost> outside_;
  std::vector<int> new_choice_;
  std::vector<int> new_node_;
  Relaxation spare_;
};

}  // namespace berge::dual
