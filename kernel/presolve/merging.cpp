#include "presolve/merging.hpp"

#include <optional>
#include <tuple>

namespace berge::presolve {
namespace {

// The most tables that are tried as the host of one.
constexpr int kMostHosts = 32;
constexpr int kWidestSplit = 6;

bool includes(const Table& host, const Table& guest) {
  return std::ranges::all_of(guest.scope(), [&](int x) { return host.position(x) >= 0; });
}

// What the table costs above `least`, if that does not depend on position j.
std::optional<Table> excess(const Table& table, const Table& least, int j) {
  const Table shape = table.minimised(j);
  const Offsets from(least, table.scope(), table.sizes()), to(shape, table.scope(), table.sizes());
  constexpr Cost kUnknown = -1;
  std::vector<Cost> costs(shape.cells(), kUnknown);
  const Cost* cell = table.costs().data();
  for (std::size_t o = 0; o < from.outer.size(); ++o) {
    for (std::size_t k = 0; k < from.inner.size(); ++k, ++cell) {
      const Cost base = least.costs()[from.outer[o] + from.inner[k]];
      if (is_forbidden(base)) continue;
      Cost& cost = costs[to.outer[o] + to.inner[k]];
      if (cost == kUnknown) cost = saturate(*cell - base);
      if (cost != saturate(*cell - base)) return {};
    }
  }
  std::ranges::replace(costs, kUnknown, 0);
  return Table(shape.scope(), shape.sizes(), std::move(costs));
}

// Looks for a square of cells, across positions i and j, whose diagonals have different sums. Most
// tables show one at once.
bool interact(const Table& table, int i, int j, Progress& progress) {
  const Axis first = table.axis(i), second = table.axis(j);
  const std::size_t between = first.inner / (second.size * second.inner);
  const Cost* costs = table.costs().data();
  for (std::size_t run = 0; run < first.outer * between; ++run) {
    const Cost* corner = costs + first.row(run / between, 0) + second.row(run % between, 0);
    for (int a = 1; a < first.size; ++a) {
      const Cost* below = corner + a * first.inner;
      progress.spend(10 + 2 * second.size * second.inner);
      for (std::size_t shift = second.inner; shift < second.size * second.inner;
           shift += second.inner) {
        for (std::size_t k = 0; k < second.inner; ++k) {
          if (add(corner[k], below[k + shift]) != add(below[k], corner[k + shift])) return true;
        }
      }
    }
  }
  return false;
}

void split_table(Draft& draft, int t) {
  const Table& table = draft.table(t);
  if (table.arity() > kWidestSplit) return;
  for (int j = 1; j < table.arity(); ++j) {
    for (int i = 0; i < j; ++i) {
      if (interact(table, i, j, draft.progress())) continue;
      draft.progress().spend(500 + 6 * table.cells());
      Table least = table.minimised(i);
      auto rest = excess(table, least, j);
      if (!rest) continue;
      draft.take(t);
      draft.add(std::move(least));
      draft.add(std::move(*rest));
      return;
    }
  }
}

}  // namespace

void merge_tables(Draft& draft, int x) {
  // Sorted by another variable, then widest first, so that a table closely follows its hosts.
  std::vector<std::tuple<int, int, int>> entries;
  for (int t : draft.tables_of(x)) {
    for (int y : draft.table(t).scope()) {
      if (y > x) entries.emplace_back(y, -draft.table(t).arity(), t);
    }
  }
  draft.progress().spend(50 + 10 * draft.tables_of(x).size() + 30 * entries.size());
  std::ranges::sort(entries);
  for (int k = 0, first = 0; k < entries.size(); ++k) {
    if (std::get<0>(entries[k]) != std::get<0>(entries[first])) first = k;
    const int guest = std::get<2>(entries[k]);
    if (draft.table(guest).arity() == 0) continue;
    draft.progress().spend(10 * std::min(k - first, kMostHosts));
    for (int h = first; h < std::min(k, first + kMostHosts); ++h) {
      const int host = std::get<2>(entries[h]);
      if (!includes(draft.table(host), draft.table(guest))) continue;
      draft.merge(guest, host);
      break;
    }
  }
}

void split_tables(Draft& draft, int x) {
  for (int t : std::vector(draft.tables_of(x))) {
    if (draft.table(t).scope()[0] == x) split_table(draft, t);
  }
}

}  // namespace berge::presolve
