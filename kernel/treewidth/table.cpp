#include "treewidth/table.hpp"

#include <iterator>

namespace berge::treewidth {
namespace {

// Tuples are visited in blocks of about this many, whose offsets are computed once.
constexpr int kBlock = 128;

}  // namespace

Scope unite(const Scope& a, const Scope& b) {
  Scope both;
  both.reserve(a.size() + b.size());
  std::ranges::set_union(a, b, std::back_inserter(both));
  return both;
}

double count_tuples(const Scope& scope, std::span<const int> sizes) {
  double tuples = 1;
  for (int x : scope) tuples *= sizes[x];
  return tuples;
}

// Calls visit(i, j) with the index of each tuple of `whole` and that of its restriction to `part`.
template <class Visit>
void Algebra::align(const Scope& whole, const Scope& part, Visit visit) {
  std::vector<int> inner{0}, outer{0};
  int stride = 1, next = part.size() - 1;
  for (int i = whole.size() - 1; i >= 0; --i) {
    const int size = sizes_[whole[i]];
    const bool shared = next >= 0 && part[next] == whole[i];
    std::vector<int>& offsets = inner.size() < kBlock ? inner : outer;
    const int count = offsets.size();
    offsets.resize(count * size);
    for (int k = count; k < offsets.size(); ++k) offsets[k] = offsets[k - count] + shared * stride;
    if (shared) stride *= size, --next;
  }
  std::size_t i = 0;
  for (int base : outer) {
    for (int offset : inner) visit(i++, base + offset);
  }
  progress_.spend(3 * i + 300);
}

void Algebra::add_to(Table& sum, const Table& term) {
  if (!std::ranges::includes(sum.scope, term.scope)) {
    Table wider{unite(sum.scope, term.scope), {}};
    wider.costs.resize(count_tuples(wider.scope, sizes_));
    align(wider.scope, sum.scope, [&](std::size_t i, int j) { wider.costs[i] = sum.costs[j]; });
    sum = std::move(wider);
  }
  align(sum.scope, term.scope,
        [&](std::size_t i, int j) { sum.costs[i] = add(sum.costs[i], term.costs[j]); });
}

Table Algebra::project(const Table& table, const Scope& scope) {
  Table least{scope, std::vector<Cost>(count_tuples(scope, sizes_), kForbidden)};
  align(table.scope, scope,
        [&](std::size_t i, int j) { least.costs[j] = std::min(least.costs[j], table.costs[i]); });
  return least;
}

void Algebra::match(std::span<Table> tables) {
  const int count = tables.size();
  if (count < 2) return;
  Scope shared = tables[0].scope;
  for (const Table& table : tables) {
    std::erase_if(shared, [&](int x) { return !std::ranges::binary_search(table.scope, x); });
  }
  std::vector<Table> shifts;
  for (const Table& table : tables) shifts.push_back(project(table, shared));
  for (int j = 0; j < shifts[0].costs.size(); ++j) {
    Cost total = 0;
    for (const Table& shift : shifts) total = add(total, shift.costs[j]);
    for (int k = 0; k < count; ++k) {
      Cost& shift = shifts[k].costs[j];
      shift = is_forbidden(total) ? kForbidden : (total + k) / count - shift;
    }
  }
  // A shift lowers a cost by less than kForbidden / 2, so what was forbidden stays so.
  for (int k = 0; k < count; ++k) add_to(tables[k], shifts[k]);
}

}  // namespace berge::treewidth
