#include "dual/slicer.hpp"

#include <utility>

namespace berge::dual {

Slicer::Slicer(const Relaxation& root, Progress& progress)
    : root_(root),
      progress_(progress),
      place_(root.assignment.size(), -1),
      parts_of_(root.variables.size()),
      assignment_(root.assignment),
      taken_(root.choices.size(), 0),
      charges_(root.circuits.size() + root.rows.size(), 0),
      is_touched_(parts(), 0),
      new_choice_(root.choices.size(), -1) {
  for (int v = 0; v < root.variables.size(); ++v) place_[root.variables[v]] = v;
  int part = 0;
  const auto enrol = [&](int choice) {
    auto& parts = parts_of_[root.choices[choice].variable];
    if (parts.empty() || parts.back() != part) parts.push_back(part);
  };
  for (const Circuit& circuit : root.circuits) {
    for (int choice : root.choices_of(circuit)) enrol(choice);
    ++part;
  }
  for (const Row& row : root.rows) {
    for (const Term& term : root.terms_of(row)) enrol(term.choice);
    ++part;
  }
  progress.spend(10 * (root.slot_choice.size() + root.terms.size()));
}

void Slicer::assign(const std::vector<int>& assignment) {
  for (int v = 0; v < root_.variables.size(); ++v) {
    const int x = root_.variables[v];
    if (std::exchange(assignment_[x], assignment[x]) == assignment[x]) continue;
    for (int choice = root_.first_choice[v]; choice < root_.first_choice[v + 1]; ++choice) {
      taken_[choice] = root_.choices[choice].value == assignment[x];
    }
    touch(v);
  }
  for (int part : touched_) {
    broken_ -= is_forbidden(charges_[part]);
    broken_ += is_forbidden(charges_[part] = charge(part));
  }
  untouch_all();
  progress_.spend(2 * root_.variables.size());
}

Cost Slicer::charge(int part) {
  if (part >= root_.circuits.size()) {
    const Row& row = root_.rows[part - root_.circuits.size()];
    Sum sum = 0;
    for (const auto [choice, amount] : root_.terms_of(row)) sum += taken_[choice] ? amount : 0;
    progress_.spend(row.terms);
    return row.residual(sum);
  }
  const Circuit& circuit = root_.circuits[part];
  values_.resize(std::max<std::size_t>(values_.size(), circuit.nodes()));
  for (Cost* input = &values_[kFirstInput]; int choice : root_.choices_of(circuit)) {
    *input++ = taken_[choice] ? 0 : kForbidden;
  }
  root_.minimise(circuit, values_.data());
  progress_.spend(3 * circuit.nodes());
  return saturate(values_[circuit.root]);
}

std::vector<int> Slicer::broken_scope(Random& random) const {
  int part = random.below(parts());
  while (!is_forbidden(charges_[part])) part = (part + 1) % parts();
  std::vector<int> scope;
  const auto include = [&](int choice) {
    const int x = root_.variables[root_.choices[choice].variable];
    if (scope.empty() || scope.back() != x) scope.push_back(x);
  };
  if (part < root_.circuits.size()) {
    std::ranges::for_each(root_.choices_of(root_.circuits[part]), include);
  } else {
    const Row& row = root_.rows[part - root_.circuits.size()];
    std::ranges::for_each(root_.terms_of(row), include, &Term::choice);
  }
  return scope;
}

void Slicer::slice(std::span<const int> free, Relaxation& out) {
  out.clear();
  out.bound = root_.bound, out.cutoff = root_.cutoff, out.assignment = assignment_;
  std::vector<int> chosen;
  for (int x : free) {
    const int v = place_[x];
    if (v < 0) continue;
    for (int choice = root_.first_choice[v]; choice < root_.first_choice[v + 1]; ++choice) {
      new_choice_[choice] = out.choices.size();
      out.choices.push_back({static_cast<int>(out.variables.size()), root_.choices[choice].value});
      chosen.push_back(choice);
    }
    out.assignment[x] = -1;
    out.variables.push_back(x);
    out.first_choice.push_back(out.choices.size());
    touch(v);
  }
  for (int part = 0; part < parts(); ++part) {
    if (!is_touched_[part]) {
      out.bound = add(out.bound, is_forbidden(charges_[part]) ? 0 : charges_[part]);
    } else if (part < root_.circuits.size()) {
      copy_circuit(root_.circuits[part], out);
    } else {
      copy_row(root_.rows[part - root_.circuits.size()], out);
    }
  }
  out.index_copies();
  for (int choice : chosen) new_choice_[choice] = -1;
  untouch_all();
  progress_.spend(2 * parts() + assignment_.size() / 4 + 10 * out.choices.size());
}

// Gates that only fixed slots forbid are left out on the way, which is most of them.
void Slicer::copy_circuit(const Circuit& old, Relaxation& out) {
  Circuit circuit = out.next_circuit();
  new_node_.assign({kZero, kNever});
  for (int choice : root_.choices_of(old)) {
    const bool free = new_choice_[choice] >= 0;
    if (free) out.slot_choice.push_back(new_choice_[choice]);
    new_node_.push_back(free ? kFirstInput + circuit.slots++ : taken_[choice] ? kZero : kNever);
  }
  for (const Gate& g : root_.gates_of(old)) {
    const int a = new_node_[g.a], b = new_node_[g.b], c = new_node_[g.c], d = new_node_[g.d];
    const bool dead = (a == kNever || b == kNever) && (c == kNever || d == kNever);
    new_node_.push_back(dead ? kNever : circuit.nodes());
    if (!dead) out.gates.emplace_back(a, b, c, d, g.cost), ++circuit.gates;
  }
  circuit.root = new_node_[old.root];
  out.circuits.push_back(circuit);
  progress_.spend(4 * old.nodes());
}

void Slicer::copy_row(Row row, Relaxation& out) const {
  progress_.spend(2 * row.terms);
  out.add_row(row, root_.terms_of(row), new_choice_, taken_);
}

void Slicer::touch(int variable) {
  for (int part : parts_of_[variable]) {
    if (!std::exchange(is_touched_[part], 1)) touched_.push_back(part);
  }
}

void Slicer::untouch_all() {
  for (int part : touched_) is_touched_[part] = 0;
  touched_.clear();
}

}  // namespace berge::dual
