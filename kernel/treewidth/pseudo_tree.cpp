#include "treewidth/pseudo_tree.hpp"

#include "factors/chain.hpp"

namespace berge::treewidth {

PseudoTree::PseudoTree(const Problem& problem, const Domains& domains,
                       const Decomposition& decomposition, Progress& progress)
    : domains_(domains),
      nodes_(domains.size() + 1),
      sizes_(domains.size() + 1, 1),
      node_of_(domains.size()) {
  arrange(decomposition);
  insert({{0}, {problem.constant()}}, problem.top());
  std::vector<int> assignment;
  for (int variable = 0; variable < domains.size(); ++variable) {
    Table unary{{node_of_[variable]}, {}};
    for (int a : domains[variable]) unary.costs.push_back(problem.unary(variable)[a]);
    insert(std::move(unary), problem.top());
    assignment.push_back(domains[variable][0]);
  }
  progress.spend(500 * nodes_.size());
  for (const auto& factor : problem.factors()) {
    tabulate(*factor, assignment, problem.top(), progress);
  }
}

void PseudoTree::arrange(const Decomposition& decomposition) {
  const int root = domains_.size();
  std::vector<int> rank(root + 1, root), weight(root + 1, 1);
  std::vector<std::vector<int>> children(root + 1);
  for (int i = 0; i < root; ++i) rank[decomposition.order[i]] = i;
  for (int variable : decomposition.order) {
    int parent = root;
    for (int y : decomposition.separators[variable]) parent = rank[y] < rank[parent] ? y : parent;
    children[parent].push_back(variable);
    weight[parent] += weight[variable];
  }
  const auto place_children = [&](int variable, int x) {
    std::ranges::stable_sort(children[variable], {}, [&](int y) { return weight[y]; });
    nodes_[x].end = x + 1;
    for (int y : children[variable]) {
      const int child = node_of_[y] = nodes_[x].end;
      nodes_[x].end += weight[y];
      nodes_[x].children.push_back(child);
      nodes_[child].variable = y;
      nodes_[child].parent = x;
      sizes_[child] = domains_[y].size();
      for (int z : decomposition.separators[y]) nodes_[child].separator.push_back(node_of_[z]);
      std::ranges::sort(nodes_[child].separator);
    }
  };
  place_children(root, 0);
  for (int x = 1; x < size(); ++x) place_children(nodes_[x].variable, x);
}

// `assignment` holds each variable's first live value, before and after.
void PseudoTree::tabulate(const Factor& factor, std::vector<int>& assignment, Cost top,
                          Progress& progress) {
  Table table;
  for (int variable : factor.scope()) {
    if (domains_[variable].size() > 1) table.scope.push_back(node_of_[variable]);
  }
  std::ranges::sort(table.scope);
  const auto* chain = dynamic_cast<const Chain*>(&factor);
  const std::int64_t work = 6 * factor.arity() + (chain ? 100 + chain->arcs() : 0);
  std::vector<int> tuple(table.scope.size(), 0);
  table.costs.resize(count_tuples(table.scope, sizes_));
  for (Cost& cost : table.costs) {
    cost = factor.cost(assignment);
    progress.spend(work);
    for (int i = tuple.size() - 1; i >= 0; --i) {
      const int x = table.scope[i], variable = nodes_[x].variable;
      if (++tuple[i] == sizes_[x]) tuple[i] = 0;
      assignment[variable] = domains_[variable][tuple[i]];
      if (tuple[i] > 0) break;
    }
  }
  if (table.scope.empty()) table.scope = {0};
  insert(std::move(table), top);
}

void PseudoTree::insert(Table table, Cost top) {
  auto& tables = nodes_[table.scope.back()].tables;
  const auto same = std::ranges::find(tables, table.scope, &Table::scope);
  for (int i = 0; i < table.costs.size(); ++i) {
    Cost& cost = table.costs[i];
    if (same != tables.end()) cost += same->costs[i];
    if (cost >= top) cost = kForbidden;
    cost_bits_ |= cost;
  }
  if (same == tables.end()) return tables.push_back(std::move(table));
  *same = std::move(table);
}

std::vector<int> PseudoTree::values_of(const int* assignment) const {
  std::vector<int> values(size(), 0);
  for (int variable = 0; variable < domains_.size(); ++variable) {
    const auto& live = domains_[variable];
    values[node_of_[variable]] =
        std::ranges::lower_bound(live, assignment[variable]) - live.begin();
  }
  return values;
}

std::vector<int> PseudoTree::assignment_of(const std::vector<int>& values) const {
  std::vector<int> assignment;
  for (int variable = 0; variable < domains_.size(); ++variable) {
    assignment.push_back(domains_[variable][values[node_of_[variable]]]);
  }
  return assignment;
}

Cost PseudoTree::cost(int x, const std::vector<int>& values) const {
  Cost total = 0;
  for (const Table& table : nodes_[x].tables) {
    total = add(total, table.row(sizes_.data(), values.data())[values[x]]);
  }
  return total;
}

}  // namespace berge::treewidth
