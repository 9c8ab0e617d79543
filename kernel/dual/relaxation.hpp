// A subproblem as the dual ascent sees it: each factor a small min-plus circuit, or a row with one
// multiplier. It holds only what can still be part of a solution, so it shrinks as search deepens.
// Every assignment within the domains that is worth finding costs at least
//   bound + Σ (circuit's value) + Σ (row's residual),
// and no term is negative. Each circuit's least value is zero.
#pragma once

#include <span>
#include <vector>

#include "core/cost.hpp"
#include "factors/linear.hpp"

namespace berge::dual {

// The nodes of a circuit are these two constants, then its slots, then its gates. A slot is zero if
// its variable takes its value, and forbidden if not.
inline constexpr int kZero = 0;
inline constexpr int kNever = 1;
inline constexpr int kFirstInput = 2;

// min(a + b, c + d + cost), of four earlier nodes.
struct Gate {
  Gate(int a, int b, int c, int d, Cost cost) : a(a), b(b), c(c), d(d), rough(cost), cost(cost) {}

  int a, b, c, d;
  float rough;  // the cost, for the floating-point passes
  Cost cost;
};

struct Circuit {
  int first_slot;
  int slots;
  int first_gate;
  int gates;
  int root;

  int nodes() const { return kFirstInput + slots + gates; }
};

// A value that an unfixed variable may still take.
struct Choice {
  int variable;  // its place among the unfixed ones
  int value;
};

struct Term {
  int choice;
  Cost amount;
};

// A sum s that costs `over` for each unit above `target` and `under` for each below. The circuits
// hold multiplier * (s - target) already; the rest is the residual.
struct Row {
  int first_term;  // a variable's terms are adjacent, and its other values add nothing
  int terms;
  Cost target;
  Cost under;
  Cost over;
  Cost multiplier;

  Cost residual(Cost sum) const {
    const Cost rate = sum > target ? over - multiplier : under + multiplier;
    const Cost distance = sum > target ? sum - target : target - sum;
    return capped_product(rate, distance, kForbidden / 2);
  }
};

struct Relaxation {
  Cost bound = 0;
  Cost cutoff = kMaxTop;        // dearer assignments may have been left out
  std::vector<int> assignment;  // of all the problem's variables; -1 where unfixed
  std::vector<int> variables;   // the unfixed ones
  std::vector<int> first_choice{0};
  std::vector<Choice> choices;
  std::vector<int> slot_choice;
  std::vector<Circuit> circuits;
  std::vector<Gate> gates;
  std::vector<Row> rows;
  std::vector<Term> terms;

  int size(int variable) const { return first_choice[variable + 1] - first_choice[variable]; }
  // What a pass costs, in steps.
  std::int64_t steps() const { return gates.size() + (slot_choice.size() + terms.size()) / 3 + 10; }
  // About the memory that it holds.
  std::size_t bytes() const {
    return sizeof(Gate) * gates.capacity() + sizeof(Term) * terms.capacity() +
           24 * slot_choice.capacity() + 4 * assignment.size();
  }
  std::span<const Gate> gates_of(const Circuit& circuit) const {
    return std::span(gates).subspan(circuit.first_gate, circuit.gates);
  }
  std::span<const int> choices_of(const Circuit& circuit) const {
    return std::span(slot_choice).subspan(circuit.first_slot, circuit.slots);
  }
  std::span<const Term> terms_of(const Row& row) const {
    return std::span(terms).subspan(row.first_term, row.terms);
  }
  // The slots of a choice, one in each circuit of its variable. There is at least one.
  std::span<const int> copies(int choice) const {
    return {copies_.data() + first_copy_[choice], copies_.data() + first_copy_[choice + 1]};
  }
  bool contains(const int* solution) const;
  // Whether no variable is in two circuits or in a row, so that the bound can be reached.
  bool is_separable() const { return rows.empty() && slot_choice.size() == choices.size(); }
  // An assignment that reaches it, when it is.
  std::vector<int> decode() const;
  // Given the values of a circuit's slots, fills in those of its other nodes.
  void minimise(const Circuit& circuit, Cost* values) const;

  // To build one: clear, add the variables, circuits and rows, and index the copies.
  void clear();
  Circuit next_circuit() const {
    return {static_cast<int>(slot_choice.size()), 0, static_cast<int>(gates.size()), 0, kNever};
  }
  // Adds another relaxation's row. A term without a `new_choice` is a constant if it is `taken`.
  void add_row(Row row, std::span<const Term> old_terms, std::span<const int> new_choice,
               std::span<const char> taken);
  void index_copies();

 private:
  std::vector<int> first_copy_;
  std::vector<int> copies_;
};

// Costs to move, as floating point proposes them. The shifts of a choice's slots add up to about 0.
struct Shifts {
  std::vector<float> slots;  // empty if nothing moves
  std::vector<float> multipliers;
};

}  // namespace berge::dual
