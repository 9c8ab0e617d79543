#include "presolve/elimination.hpp"

#include <optional>

namespace berge::presolve {
namespace {

// A new table may have this many cells, or as many as those that it replaces.
constexpr double kSmallTable = 64;
// Of any two variables, since binary tables are filtered fastest.
constexpr double kSmallPair = 4096;
constexpr double kMostSteps = 2e6;

// One table of the variable being eliminated.
struct Term {
  const Cost* costs;
  std::size_t stride;
  Offsets offsets;
};

// The value of x for each value of the binary table's other variable, if there is no choice.
std::optional<std::vector<int>> function_of(const Table& table, int x, Progress& progress) {
  const int i = table.position(x), y = table.scope()[1 - i];
  const std::size_t x_stride = table.stride(x), y_stride = table.stride(y);
  std::vector<int> image;
  for (int b = 0; b < table.sizes()[1 - i]; ++b) {
    progress.spend(20 + table.sizes()[i]);
    int only = -1;
    for (int a = 0; a < table.sizes()[i]; ++a) {
      if (is_forbidden(table.costs()[a * x_stride + b * y_stride])) continue;
      if (only >= 0) return {};
      only = a;
    }
    // The table itself goes on forbidding a value that has no image.
    image.push_back(std::max(only, 0));
  }
  return image;
}

bool substitution_grows(Draft& draft, int x, int y) {
  if (draft.size(y) <= draft.size(x)) return false;
  double growth = 0;
  for (int t : draft.tables_of(x)) {
    const Table& table = draft.table(t);
    const double factor = (table.position(y) < 0 ? draft.size(y) : 1.0) / draft.size(x);
    growth += (factor - 1) * table.cells();
  }
  draft.progress().spend(10 * draft.tables_of(x).size());
  return growth > 0;
}

}  // namespace

void eliminate(Draft& draft, int x) {
  std::vector<int> scope = draft.neighbours(x), sizes;
  for (int y : scope) sizes.push_back(draft.size(y));
  std::vector<Table> bucket;
  for (int t : std::vector(draft.tables_of(x))) bucket.push_back(draft.take(t));
  std::vector<Term> terms;
  for (const Table& table : bucket) {
    terms.push_back({table.costs().data(), table.stride(x), {table, scope, sizes}});
  }

  const Offsets shape(Table(), scope, sizes);
  const std::size_t blocks = shape.outer.size(), width = shape.inner.size();
  std::vector<Cost> least(blocks * width, kForbidden), sums(width);
  std::vector<Choice> choices(least.size(), 0);
  const Cost top = draft.top();
  for (std::size_t block = 0; block < blocks; ++block) {
    Cost* best = &least[block * width];
    Choice* choice = &choices[block * width];
    for (int a = 0; a < draft.size(x); ++a) {
      std::ranges::fill(sums, draft.unary(x)[a]);
      for (const Term& term : terms) {
        const Cost* costs = term.costs + term.offsets.outer[block] + a * term.stride;
        const std::size_t* inner = term.offsets.inner.data();
        for (std::size_t k = 0; k < width; ++k) sums[k] = capped(sums[k] + costs[inner[k]], top);
      }
      for (std::size_t k = 0; k < width; ++k) {
        choice[k] = sums[k] < best[k] ? a : choice[k];
        best[k] = std::min(best[k], sums[k]);
      }
      draft.progress().spend((terms.size() + 2) * (width + 10));
    }
  }
  draft.add({scope, sizes, std::move(least)});
  draft.retire({x, std::move(scope), std::move(sizes), std::move(choices)});
}

void eliminate_if_cheap(Draft& draft, int x) {
  const std::vector<int> scope = draft.neighbours(x);
  double cells = 1, replaced = 0;
  for (int y : scope) cells *= draft.size(y);
  int widest = 0;
  for (int t : draft.tables_of(x)) {
    replaced += draft.table(t).cells();
    widest = std::max(widest, draft.table(t).arity());
  }
  const double allowed = std::max(replaced, scope.size() <= 2 ? kSmallPair : kSmallTable);
  // A wider table gives the later bounds less to work with, and is slower to filter.
  if (scope.size() > std::max(2, widest) || cells > allowed) return;
  if (cells * draft.size(x) <= std::max(kMostSteps, replaced)) eliminate(draft, x);
}

void eliminate_if_functional(Draft& draft, int x) {
  for (int link : draft.tables_of(x)) {
    const Table& table = draft.table(link);
    if (table.arity() != 2) continue;
    const int y = table.scope()[1 - table.position(x)];
    const auto image = function_of(table, x, draft.progress());
    if (!image || substitution_grows(draft, x, y)) continue;
    for (int t : std::vector(draft.tables_of(x))) {
      draft.add(draft.take(t).substituted(x, y, *image));
    }
    const Table unary({x}, {draft.size(x)}, {draft.unary(x).begin(), draft.unary(x).end()});
    draft.add(unary.substituted(x, y, *image));
    return draft.retire({x, {y}, {draft.size(y)}, {image->begin(), image->end()}});
  }
}

}  // namespace berge::presolve
