#include "local/landscape.hpp"

#include <unordered_map>
#include <utility>

#include "core/simd.hpp"
#include "factors/dense_table.hpp"

namespace berge::local {
namespace {

BERGE_VECTORISED void replace_row(Cost* __restrict costs, const Cost* from, const Cost* to,
                                  int size, Cost penalty) {
  for (int b = 0; b < size; ++b) costs[b] += std::min(to[b], penalty) - std::min(from[b], penalty);
}

}  // namespace

Landscape::Landscape(const Problem& problem, Progress& progress)
    : problem_(problem),
      progress_(progress),
      penalty_(std::min<Cost>(problem.top(),
                              kForbidden / (1 + problem.variables() + problem.factors().size()))),
      total_(problem.constant()),
      assignment_(problem.variables(), 0),
      pairs_(problem.variables()),
      hard_pairs_(problem.variables(), 0),
      others_(problem.variables()),
      slices_(problem.factors().size()) {
  if (progress.has_solution()) assignment_ = progress.solution();
  for (int x = 0; x < problem.variables(); ++x) {
    for (Cost cost : problem.unary(x)) costs_.push_back(std::min(cost, penalty_));
    total_ += costs_[problem.first_value(x) + assignment_[x]];
  }
  std::unordered_map<const Cells*, bool> is_hard;
  for (int f = 0; f < problem.factors().size(); ++f) {
    const Factor& factor = problem.factor(f);
    total_ += std::min(factor.cost(assignment_), penalty_);
    const auto* table = dynamic_cast<const DenseTable*>(&factor);
    if (!table || factor.arity() > 2) {
      for (int x : factor.scope()) others_[x].push_back(f);
      slices_[f].assign(factor.slots(), 0);
      add_slices(f, -1);
      continue;
    }
    const Cells& cells = table->cells();
    const auto [hard, is_new] = is_hard.try_emplace(&cells);
    if (is_new) hard->second = std::ranges::any_of(cells.costs, is_forbidden);
    for (int i : {0, 1}) {
      const int x = factor.scope()[i], y = factor.scope()[1 - i], size = problem.size(y);
      const Cost* rows = (i == 0 ? cells.costs : cells.transposed).data();
      for (int b = 0; b < size; ++b) {
        costs_[problem.first_value(y) + b] += std::min(rows[assignment_[x] * size + b], penalty_);
      }
      pairs_[x].push_back({rows, y, size});
      if (hard->second) std::swap(pairs_[x].back(), pairs_[x][hard_pairs_[x]++]);
    }
    progress.spend(100 + is_new * cells.costs.size());
  }
}

void Landscape::add_slices(int f, int skipped) {
  const Factor& factor = problem_.factor(f);
  for (int i = 0; i < factor.arity(); ++i) {
    const int y = factor.scope()[i], held = assignment_[y];
    if (y == skipped) continue;
    for (int b = 0; b < factor.size(i); ++b) {
      assignment_[y] = b;
      const Cost cost = std::min(factor.cost(assignment_), penalty_);
      costs_[problem_.first_value(y) + b] +=
          cost - std::exchange(slices_[f][factor.first_slot(i) + b], cost);
    }
    assignment_[y] = held;
  }
  progress_.spend(factor.slots() * (3 + factor.arity()));
}

void Landscape::make(Move move) {
  const auto [x, a] = move;
  const int old = std::exchange(assignment_[x], a);
  total_ += costs(x)[a] - costs(x)[old];
  std::int64_t work = 10;
  for (const auto [rows, y, size] : pairs_[x]) {
    replace_row(&costs_[problem_.first_value(y)], rows + old * size, rows + a * size, size,
                penalty_);
    work += 6 + size / 2;
  }
  for (int f : others_[x]) add_slices(f, x);
  progress_.spend(work);
}

Cost Landscape::replies(Move move, std::vector<Move>& found) const {
  const auto [x, a] = move;
  Cost change = costs(x)[a] - costs(x)[assignment_[x]];
  std::int64_t work = 10 + 2 * hard_pairs_[x];
  found.clear();
  for (const auto [rows, y, size] : std::span(pairs_[x]).first(hard_pairs_[x])) {
    const Cost *from = rows + assignment_[x] * size, *to = rows + a * size;
    if (!is_forbidden(to[assignment_[y]])) continue;
    const auto cost = [&, now = costs(y)](int b) {
      return now[b] + std::min(to[b], penalty_) - std::min(from[b], penalty_);
    };
    int best = assignment_[y];
    Cost least = cost(best);
    change -= least;
    for (int b = 0; b < size; ++b) {
      if (cost(b) < least) least = cost(b), best = b;
    }
    change += least;
    found.push_back({y, best});
    work += 15 + 2 * size;
  }
  progress_.spend(work);
  return change;
}

}  // namespace berge::local
