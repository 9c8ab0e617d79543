#include "treewidth/repair.hpp"

namespace berge::treewidth {

void repair(const PseudoTree& tree, Search& search, std::int64_t until, Progress& progress) {
  std::vector<int> values = search.values(), nodes;
  progress.offer(tree.assignment_of(values));
  for (int x = tree.size() - 1; x > 0; --x) nodes.push_back(x);
  std::ranges::stable_sort(nodes, {}, [&](int x) { return tree[x].end - x; });
  // Searching a subtree disturbs the values inside it only, and no later subtree lies there.
  std::vector<Cost> costs(tree.size(), 0);
  for (int x : nodes) {
    costs[x] = add(costs[x], tree.cost(x, values));
    search.start(x, costs[x]);
    if (!search.resume(until)) break;
    if (search.answer() < std::min(costs[x], kMaxTop)) {
      costs[x] = search.answer();
      search.extract();
      std::copy(&search.values()[x], search.values().data() + tree[x].end, &values[x]);
    }
    costs[tree[x].parent] = add(costs[tree[x].parent], costs[x]);
  }
  progress.offer(tree.assignment_of(values));
}

}  // namespace berge::treewidth
