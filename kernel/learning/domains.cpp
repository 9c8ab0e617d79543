#include "learning/domains.hpp"

#include <numeric>

namespace berge::learning {
namespace {

// Larger domains exclude pairs of values through a ladder, which takes linear space.
constexpr int kLargestPairwise = 12;

}  // namespace

Domains::Domains(const Problem& problem, Sat& sat, const Progress& progress)
    : problem_(problem), sat_(sat), progress_(progress), assignment_(problem.variables()) {
  for (int x = 0; x < problem.variables(); ++x) {
    add_variable(x);
    for (int a = 0; a < problem.size(x); ++a) {
      if (is_forbidden(problem.unary(x)[a])) sat.add_clause({negated(literal(x, a))});
    }
  }
}

void Domains::add_variable(int x) {
  const int size = problem_.size(x), witnessed = witness() ? witness()[x] : -1;
  if (size <= 2) {
    const Literal last = size == 1 ? kTrue : sat_.new_literal(witnessed == 1);
    if (size == 2) literals_.push_back(negated(last));
    return literals_.push_back(last);
  }
  for (int a = 0; a < size; ++a) literals_.push_back(sat_.new_literal(witnessed == a));
  sat_.add_clause(literals(x));
  if (size > kLargestPairwise) {
    std::vector<Cost> indices(size);
    std::iota(indices.begin(), indices.end(), 0);
    ladder(x, indices);
    return;
  }
  for (int a = 0; a < size; ++a) {
    for (int b = 0; b < a; ++b) sat_.add_clause({negated(literal(x, a)), negated(literal(x, b))});
  }
}

int Domains::value(int variable) const {
  const auto all = literals(variable);
  return std::ranges::find_if(all, [&](Literal l) { return !sat_.is_false(l); }) - all.begin();
}

const std::vector<int>& Domains::read(std::span<const int> variables) {
  for (int x : variables) assignment_[x] = value(x);
  return assignment_;
}

const std::vector<int>& Domains::read_all() {
  for (int x = 0; x < problem_.variables(); ++x) assignment_[x] = value(x);
  sat_.spend(5 * problem_.values());
  return assignment_;
}

Cost Domains::cost(const Factor& factor) {
  sat_.spend(20 * factor.slots());
  return factor.cost(read(factor.scope()));
}

Cost Domains::witness_cost(const Factor& factor) const {
  return witness() ? factor.cost({witness(), assignment_.size()}) : 0;
}

Ladder Domains::ladder(int x, std::span<const Cost> heights) {
  if (std::ranges::all_of(heights, [](Cost h) { return h == 0 || is_forbidden(h); })) return {};
  std::vector<int> values;
  for (int a = 0; a < heights.size(); ++a) {
    if (!is_forbidden(heights[a])) values.push_back(a);
  }
  std::ranges::sort(values, {}, [&](int a) { return std::pair(heights[a], a); });

  Ladder ladder;
  std::vector<Literal> clause;
  Literal reached = kTrue;
  for (int first = 0, end = 0; first < values.size(); first = end) {
    const Cost height = heights[values[first]];
    while (end < values.size() && heights[values[end]] == height) ++end;
    if (height > 0) ladder.push_back({reached, height});
    // A value alone at either end of the ladder is its own rung.
    Literal above = kFalse;
    if (end + 1 == values.size()) {
      above = literal(x, values[end]);
    } else if (end == 1 && end < values.size()) {
      above = negated(literal(x, values[0]));
    } else if (end < values.size()) {
      above = sat_.new_literal(witness() && heights[witness()[x]] > height);
    }
    if (problem_.size(x) > 2) {
      sat_.add_clause({negated(above), reached});
      clause = {negated(reached), above};
      for (int i = first; i < end; ++i) {
        clause.push_back(literal(x, values[i]));
        sat_.add_clause({negated(clause.back()), reached});
        sat_.add_clause({negated(clause.back()), negated(above)});
      }
      sat_.add_clause(clause);
    }
    reached = above;
  }
  return ladder;
}

Ladder Domains::new_ladder(std::span<const Cost> heights, Cost in_witness) {
  Ladder ladder;
  for (Cost height : heights) {
    const Literal rung = sat_.new_literal(in_witness >= height);
    if (!ladder.empty()) sat_.add_clause({negated(rung), ladder.back().literal});
    ladder.push_back({rung, height});
  }
  return ladder;
}

}  // namespace berge::learning
