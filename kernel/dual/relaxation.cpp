#include "dual/relaxation.hpp"

#include <numeric>

namespace berge::dual {

void Relaxation::minimise(const Circuit& circuit, Cost* values) const {
  values[kZero] = 0, values[kNever] = kForbidden;
  for (Cost* node = values + kFirstInput + circuit.slots; const Gate& g : gates_of(circuit)) {
    *node++ = std::min(std::min(values[g.a] + values[g.b], kForbidden),
                       values[g.c] + values[g.d] + g.cost);
  }
}

std::vector<int> Relaxation::decode() const {
  std::vector<int> best = assignment, pending;
  for (const Circuit& circuit : circuits) {
    for (pending.assign(1, circuit.root); !pending.empty();) {
      const int input = pending.back() - kFirstInput;
      pending.pop_back();
      if (input >= circuit.slots) {
        const Gate& gate = gates_of(circuit)[input - circuit.slots];
        pending.insert(pending.end(), {gate.a, gate.b});
      } else if (input >= 0) {
        const auto [variable, value] = choices[choices_of(circuit)[input]];
        best[variables[variable]] = value;
      }
    }
  }
  return best;
}

void Relaxation::clear() {
  variables.clear(), choices.clear(), first_choice.assign(1, 0);
  slot_choice.clear(), circuits.clear(), gates.clear(), rows.clear(), terms.clear();
}

void Relaxation::add_row(Row row, std::span<const Term> old_terms, std::span<const int> new_choice,
                         std::span<const char> taken) {
  row.first_term = terms.size();
  for (const auto [choice, amount] : old_terms) {
    if (new_choice[choice] >= 0) {
      terms.push_back({new_choice[choice], amount});
    } else if (taken[choice]) {
      row.target -= amount;
    }
  }
  row.terms = terms.size() - row.first_term;
  if (row.terms > 0) return rows.push_back(row);
  bound = add(bound, row.residual(0));
}

void Relaxation::index_copies() {
  first_copy_.assign(choices.size() + 1, 0);
  for (int choice : slot_choice) ++first_copy_[choice];
  std::partial_sum(first_copy_.begin(), first_copy_.end(), first_copy_.begin());
  copies_.resize(slot_choice.size());
  for (int slot = slot_choice.size() - 1; slot >= 0; --slot) {
    copies_[--first_copy_[slot_choice[slot]]] = slot;
  }
}

bool Relaxation::contains(const int* solution) const {
  int found = 0;
  for (int x = 0; x < assignment.size(); ++x) found += assignment[x] == solution[x];
  for (const auto [variable, value] : choices) found += solution[variables[variable]] == value;
  return found == assignment.size();
}

}  // namespace berge::dual
