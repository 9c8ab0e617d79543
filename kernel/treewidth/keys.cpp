#include "treewidth/keys.hpp"

#include <map>
#include <set>

namespace berge::treewidth {
namespace {

constexpr int kKeyBits = 128;
// Larger tables remove more values than a key could list.
constexpr int kMostCells = 1024;

bool only_removes(const Table& table) {
  return table.scope.size() == 2 && table.costs.size() <= kMostCells &&
         std::ranges::all_of(table.costs, [](Cost cost) { return !cost || is_forbidden(cost); });
}

void set_bit(Key& key, int bit) { key[bit / 64] |= std::uint64_t{1} << bit % 64; }

}  // namespace

Keys::Keys(const PseudoTree& tree, Progress& progress) : tree_(tree), patterns_(tree.size()) {
  // The tables of each subtree that reach above it.
  std::vector<std::vector<const Table*>> crossing(tree.size());
  for (int x = tree.size() - 1; x > 0; --x) {
    std::vector<const Table*> tables = std::move(crossing[x]);
    for (const Table& table : tree[x].tables) tables.push_back(&table);
    std::erase_if(tables, [&](const Table* table) { return table->scope[0] >= x; });
    if (!lay_out(x, tables, true)) lay_out(x, tables, false);
    auto& above = crossing[tree[x].parent];
    above.insert(above.end(), tables.begin(), tables.end());
    progress.spend(300 + 100 * tables.size());
  }
}

bool Keys::lay_out(int x, const std::vector<const Table*>& crossing, bool by_removals) {
  const Scope& separator = tree_[x].separator;
  const auto& sizes = tree_.sizes();
  const auto place = [&](int y) {
    return std::ranges::lower_bound(separator, y) - separator.begin();
  };
  std::vector<int> first_slot{0};
  for (int y : separator) first_slot.push_back(first_slot.back() + sizes[y]);

  std::vector<char> spelt_out(separator.size(), !by_removals);
  std::map<std::pair<int, int>, std::vector<int>> removers;  // of each node and value below
  for (const Table* table : crossing) {
    if (by_removals && only_removes(*table)) {
      const int first = first_slot[place(table->scope[0])], z = table->scope[1];
      for (int i = 0; i < table->costs.size(); ++i) {
        if (table->costs[i]) removers[{z, i % sizes[z]}].push_back(first + i / sizes[z]);
      }
      continue;
    }
    for (int y : table->scope) {
      if (y < x) spelt_out[place(y)] = true;
    }
  }

  // Each bit of the key is set by any of a list of slots.
  std::set<std::vector<int>> bits;
  for (auto& [value, slots] : removers) {
    std::ranges::sort(slots);
    bits.insert(std::move(slots));
  }
  for (int i = 0; i < separator.size(); ++i) {
    const int size = spelt_out[i] ? sizes[separator[i]] : 0;
    for (int digit = 1; digit < size; digit *= 2) {
      std::vector<int> slots;
      for (int a = 0; a < size; ++a) {
        if (a & digit) slots.push_back(first_slot[i] + a);
      }
      bits.insert(std::move(slots));
    }
  }
  if (bits.size() > kKeyBits) return false;
  patterns_[x].assign(first_slot.back(), Key{});
  int bit = 0;
  for (const auto& slots : bits) {
    for (int slot : slots) set_bit(patterns_[x][slot], bit);
    ++bit;
  }
  return true;
}

}  // namespace berge::treewidth
