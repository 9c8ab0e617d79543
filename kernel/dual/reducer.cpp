#include "dual/reducer.hpp"

#include <cmath>
#include <numeric>
#include <utility>

namespace berge::dual {
namespace {

// Neither the bound nor the total of the negative weights goes below this, so a sum that saturates
// is truly above top.
constexpr Cost kLowest = -kShiftBudget / 2;

Cost rounded(float amount, Cost limit) {
  if (std::isnan(amount)) return 0;
  return std::clamp(static_cast<Cost>(std::clamp(amount, -1e18f, 1e18f)), -limit, limit);
}

}  // namespace

bool Reducer::refutes(const Relaxation& from, const Shifts& shifts, std::span<const int> removed,
                      Cost cutoff) {
  cutoff_ = cutoff;
  const bool open = start(from, shifts, removed);
  if (!open) Progress::audit(!watches_witness(from, removed), "a dual bound");
  return !open;
}

bool Reducer::reduce(const Relaxation& from, const Shifts& shifts, std::span<const int> removed,
                     Cost cutoff, Relaxation& to) {
  cutoff_ = cutoff;
  const bool watched = watches_witness(from, removed);
  const bool open = start(from, shifts, removed) && propagate();
  if (open) {
    write(spare_);
    std::swap(spare_, to);
  }
  if (watched) {
    Progress::audit(open && to.bound <= progress_.witness_cost(), "a dual bound");
    Progress::audit(to.contains(progress_.witness()), "a reduced cost");
  }
  return open;
}

bool Reducer::watches_witness(const Relaxation& from, std::span<const int> removed) const {
  const int* witness = progress_.witness();
  return witness && progress_.witness_cost() <= std::min(cutoff_, from.cutoff) &&
         from.contains(witness) && std::ranges::none_of(removed, [&](int choice) {
           const auto [variable, value] = from.choices[choice];
           return witness[from.variables[variable]] == value;
         });
}

bool Reducer::start(const Relaxation& from, const Shifts& shifts, std::span<const int> removed) {
  from_ = &from;
  cutoff_ = std::min(cutoff_, from.cutoff);
  constant_ = from.bound;
  weights_.assign(from.slot_choice.size(), 0);
  rows_ = from.rows;
  if (!shifts.slots.empty()) project(shifts);
  std::erase_if(rows_, [&](const Row& row) { return fold(row); });

  first_node_.assign(1, 0);
  circuit_of_.resize(weights_.size());
  for (int c = 0; const Circuit& circuit : from.circuits) {
    first_node_.push_back(first_node_.back() + circuit.nodes());
    std::fill_n(circuit_of_.begin() + circuit.first_slot, circuit.slots, c++);
  }
  if (inside_.size() < first_node_.back()) inside_.resize(first_node_.back());
  marginals_.assign(weights_.size(), 0);
  stale_.assign(from.circuits.size(), 1);
  alive_.assign(from.choices.size(), 1);
  size_.resize(from.variables.size());
  for (int v = 0; v < size_.size(); ++v) size_[v] = from.size(v);
  slack_ = kForbidden;
  for (int choice : removed) remove(choice);
  progress_.spend(100 + 8 * weights_.size());
  return pass_inside() && (bound_ >= kLowest || start(from, {}, removed));
}

// Whatever the proposal, the total of every assignment stays the same.
void Reducer::project(const Shifts& shifts) {
  const Cost limit = -kLowest / static_cast<Cost>(4 * (weights_.size() + rows_.size()) + 1);
  for (int choice = 0; choice < from_->choices.size(); ++choice) {
    const auto copies = from_->copies(choice);
    for (int slot : copies.subspan(1)) {
      weights_[slot] = rounded(shifts.slots[slot], limit);
      weights_[copies[0]] -= weights_[slot];
    }
  }
  for (int r = 0; r < rows_.size(); ++r) {
    Row& row = rows_[r];
    Cost reach = 1 + std::abs(row.target);
    for (const Term& term : from_->terms_of(row)) reach = add(reach, std::abs(term.amount));
    const Cost step = std::clamp(rounded(shifts.multipliers[r], limit / reach),
                                 -std::min(row.under, kMaxTop) - row.multiplier,
                                 std::min(row.over, kMaxTop) - row.multiplier);
    row.multiplier += step;
    constant_ -= step * row.target;
    for (const auto [choice, amount] : from_->terms_of(row)) {
      weights_[from_->copies(choice)[0]] += step * amount;
    }
  }
}

// A row of one variable becomes that variable's costs. Returns whether it was one.
bool Reducer::fold(const Row& row) {
  const auto terms = from_->terms_of(row);
  const int v = from_->choices[terms.front().choice].variable;
  if (from_->choices[terms.back().choice].variable != v) return false;
  auto term = terms.begin();
  for (int choice = from_->first_choice[v]; choice < from_->first_choice[v + 1]; ++choice) {
    const Cost amount = term != terms.end() && term->choice == choice ? (term++)->amount : 0;
    Cost& weight = weights_[from_->copies(choice)[0]];
    weight = add(weight, row.residual(amount));
  }
  return true;
}

void Reducer::remove(int choice) {
  if (!std::exchange(alive_[choice], 0)) return;
  ++removals_;
  --size_[from_->choices[choice].variable];
  for (int slot : from_->copies(choice)) {
    weights_[slot] = kForbidden;
    // Paths that cost more than the slack are left out in any case.
    if (marginals_[slot] <= slack_) stale_[circuit_of_[slot]] = 1;
  }
}

bool Reducer::pass_inside() {
  bound_ = constant_;
  for (int c = 0; c < stale_.size(); ++c) {
    const Circuit& circuit = from_->circuits[c];
    Cost* inside = &inside_[first_node_[c]];
    if (stale_[c]) {
      std::copy_n(weights_.data() + circuit.first_slot, circuit.slots, inside + kFirstInput);
      from_->minimise(circuit, inside);
      progress_.spend(10 + 3 * circuit.gates);
    }
    bound_ = add(bound_, inside[circuit.root]);
    if (is_forbidden(bound_)) return false;
  }
  slack_ = (by_reduced_costs_ ? cutoff_ : kMaxTop) - bound_;
  return bound_ <= cutoff_;
}

// Afterwards inside + outside is what the best path through a node costs above the best of all.
void Reducer::pass_outside(int c) {
  const Circuit& circuit = from_->circuits[c];
  const Cost* inside = &inside_[first_node_[c]];
  Cost* outside = &outside_[first_node_[c]];
  std::fill_n(outside, circuit.nodes(), kForbidden);
  outside[circuit.root] = -inside[circuit.root];
  const Gate* gates = from_->gates.data() + circuit.first_gate;
  const Cost* above = outside + kFirstInput + circuit.slots;
  const auto pass_down = [&](Cost rest, int left, int right) {
    outside[left] = std::min(outside[left], rest + inside[right]);
    outside[right] = std::min(outside[right], rest + inside[left]);
  };
  for (int k = circuit.gates - 1; k >= 0; --k) {
    const Gate& g = gates[k];
    pass_down(above[k], g.a, g.b);
    pass_down(above[k] + g.cost, g.c, g.d);
  }
  for (int s = 0; s < circuit.slots; ++s) {
    marginals_[circuit.first_slot + s] = add(inside[kFirstInput + s], outside[kFirstInput + s]);
  }
  progress_.spend(10 + 6 * circuit.nodes());
}

bool Reducer::propagate() {
  if (outside_.size() < inside_.size()) outside_.resize(inside_.size());
  do {
    for (int c = 0; c < stale_.size(); ++c) {
      if (std::exchange(stale_[c], 0)) pass_outside(c);
    }
    removals_ = 0;
    for (int choice = 0; choice < alive_.size(); ++choice) {
      if (!alive_[choice]) continue;
      Cost reduced = 0;
      for (int slot : from_->copies(choice)) reduced = add(reduced, marginals_[slot]);
      if (reduced > slack_) remove(choice);
    }
    progress_.spend(3 * weights_.size());
    if (std::ranges::count(size_, 0)) return false;
    for (const Row& row : rows_) {
      if (!propagate(row)) return false;
    }
    if (removals_ == 0) return true;
  } while (pass_inside());
  return false;
}

// Removes the choices that push the sum so far from its target that the residual passes the slack.
bool Reducer::propagate(const Row& row) {
  const auto terms = from_->terms_of(row);
  const auto for_each_variable = [&](auto visit) {
    for (auto first = terms.begin(), last = first; first != terms.end(); first = last) {
      const int v = from_->choices[first->choice].variable;
      Cost least = kForbidden, most = -kForbidden;
      int unlisted = size_[v];
      for (; last != terms.end() && from_->choices[last->choice].variable == v; ++last) {
        if (!alive_[last->choice]) continue;
        least = std::min(least, last->amount), most = std::max(most, last->amount);
        --unlisted;
      }
      if (unlisted > 0 || size_[v] == 0) {
        least = std::min<Cost>(least, 0), most = std::max<Cost>(most, 0);
      }
      visit(v, first, last, least, most);
    }
  };
  Cost low = 0, high = 0, widest = 0;
  for_each_variable([&](int, auto, auto, Cost least, Cost most) {
    low += least, high += most, widest = std::max(widest, most - least);
  });
  progress_.spend(10 + 5 * terms.size());
  const auto too_dear = [&](Cost from, Cost to) {
    return row.residual(std::clamp(row.target, from, to)) > slack_;
  };
  if (too_dear(low, high)) return false;
  if (!too_dear(low + widest, high) && !too_dear(low, high - widest)) return true;
  for_each_variable([&](int v, auto term, auto last, Cost least, Cost most) {
    for (int choice = from_->first_choice[v]; choice < from_->first_choice[v + 1]; ++choice) {
      const Cost amount = term != last && term->choice == choice ? (term++)->amount : 0;
      if (alive_[choice] && too_dear(low - least + amount, high - most + amount)) remove(choice);
    }
  });
  return true;
}

void Reducer::write(Relaxation& to) {
  to.bound = bound_;
  to.cutoff = cutoff_;
  to.assignment = from_->assignment;
  to.clear();
  new_choice_.assign(alive_.size(), -1);
  for (int v = 0; v < size_.size(); ++v) {
    for (int choice = from_->first_choice[v]; choice < from_->first_choice[v + 1]; ++choice) {
      if (!alive_[choice]) continue;
      if (size_[v] == 1) {
        to.assignment[from_->variables[v]] = from_->choices[choice].value;
      } else {
        new_choice_[choice] = to.choices.size();
        to.choices.push_back({static_cast<int>(to.variables.size()), from_->choices[choice].value});
      }
    }
    if (size_[v] == 1) continue;
    to.variables.push_back(from_->variables[v]);
    to.first_choice.push_back(to.choices.size());
  }
  for (int c = 0; c < stale_.size(); ++c) write_circuit(c, to);
  for (const Row& row : rows_) to.add_row(row, from_->terms_of(row), new_choice_, alive_);
  to.index_copies();
  progress_.spend(100 + 12 * weights_.size() + 4 * from_->terms.size());
}

// Inside costs are absorbed into the gates, so floats only ever hold amounts within the gap.
void Reducer::write_circuit(int c, Relaxation& to) {
  const Circuit& old = from_->circuits[c];
  const Cost* inside = &inside_[first_node_[c]];
  const Cost* outside = &outside_[first_node_[c]];
  Circuit circuit = to.next_circuit();
  if (new_node_.size() < old.nodes()) new_node_.resize(old.nodes());
  int* node = new_node_.data();
  node[kZero] = kZero;
  for (int s = 0; s < old.slots; ++s) {
    const int choice = new_choice_[from_->slot_choice[old.first_slot + s]];
    node[kFirstInput + s] = choice < 0 ? kZero : kFirstInput + circuit.slots++;
    if (choice >= 0) to.slot_choice.push_back(choice);
  }
  if (circuit.slots == 0) return;

  for (int n = kFirstInput + old.slots - 1; const Gate& g : from_->gates_of(old)) {
    ++n;
    const Cost room = slack_ - (inside[n] + outside[n]);
    if (room < 0) continue;
    const Cost first = inside[g.a] + inside[g.b], second = inside[g.c] + inside[g.d] + g.cost;
    const bool swapped = second < first;
    const int a = node[swapped ? g.c : g.a], b = node[swapped ? g.d : g.b];
    const int x = swapped ? g.a : g.c, y = swapped ? g.b : g.d;
    const Cost excess = swapped ? first - second : second - first;
    if (excess <= room && (node[x] != a || node[y] != b)) {
      to.gates.emplace_back(a, b, node[x], node[y], excess);
    } else if (a != kZero && b != kZero) {
      to.gates.emplace_back(a, b, kNever, kZero, 0);
    } else {
      node[n] = a + b;
      continue;
    }
    node[n] = circuit.nodes();
    ++circuit.gates;
  }
  circuit.root = node[old.root];
  to.circuits.push_back(circuit);
  progress_.spend(3 * old.gates + 10 * circuit.gates);
}

}  // namespace berge::dual
