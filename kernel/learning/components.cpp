// The independent parts of what is left to decide.
#include <numeric>

#include "learning/sat.hpp"

namespace berge::learning {

std::vector<int> Sat::components(std::span<const std::vector<Literal>> groups) {
  std::vector<int> parent(atoms());
  std::iota(parent.begin(), parent.end(), 0);
  const auto root = [&](int atom) {
    while (parent[atom] != atom) atom = parent[atom] = parent[parent[atom]];
    return atom;
  };
  const auto join = [&](std::span<const Literal> literals) {
    int first = -1;
    for (Literal literal : literals) {
      if (!is_free(literal)) continue;
      if (first < 0) first = root(atom_of(literal));
      parent[root(atom_of(literal))] = first;
    }
    work_ += 5 * literals.size();
  };
  const auto join_clause = [&](std::span<const Literal> clause) {
    if (std::ranges::none_of(clause, [&](Literal l) { return is_true(l); })) join(clause);
  };

  std::vector<std::vector<Literal>> scopes(propagators_.size());
  for (Literal literal = 0; literal < values_.size(); ++literal) {
    if (!is_free(literal)) continue;
    for (Pair rest : occurrences_[literal].pairs) {
      join_clause(std::array{literal, rest.first, rest.second});
    }
    if (!subscribed_[atom_of(literal)]) continue;
    for (const auto& [propagator, weight] : subscriptions_[literal]) {
      scopes[propagator->index_].push_back(literal);
    }
  }
  for (int place = 0; place < arena_.end(); place = arena_.next(place)) {
    if (arena_[place].glue() == 0) join_clause(arena_[place].literals());
  }
  for (const auto& scope : scopes) join(scope);
  for (const auto& group : groups) join(group);

  std::vector<int> numbers(atoms(), -1);
  for (int atom = 0, count = 0; atom < atoms(); ++atom) {
    if (!is_free(positive(atom))) continue;
    int& number = numbers[root(atom)];
    if (number < 0) number = count++;
    numbers[atom] = number;
  }
  return numbers;
}

}  // namespace berge::learning
