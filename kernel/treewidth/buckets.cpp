#include "treewidth/buckets.hpp"

namespace berge::treewidth {

MiniBuckets::MiniBuckets(const PseudoTree& tree, double max_tuples, Progress& progress)
    : tree_(tree), progress_(progress), buckets_(tree.size()), next_(tree.size() - 1) {
  for (int x = next_; x > 0; --x) {
    split(x, max_tuples);
    Bucket& bucket = buckets_[x];
    bucket.first_sent = messages_.size();
    exact_ &= bucket.parts.size() == 1;
    for (const Part& part : bucket.parts) {
      const double tuples = count_tuples(part.scope, tree.sizes());
      stored_costs_ += tuples / tree.sizes()[x];
      planned_work_ += (bucket.parts.size() == 1 ? 12 : 18) * tuples + 600 * part.terms.size();
      send(x, Scope(part.scope.begin(), part.scope.end() - 1));
    }
  }
}

const Table& MiniBuckets::table(int x, Term term) const {
  return term >= 0 ? tree_[x].tables[term] : messages_[~term].table;
}

// Large terms first, each in the part that it widens least.
void MiniBuckets::split(int x, double max_tuples) {
  const auto tuples = [&](const Scope& scope) { return count_tuples(scope, tree_.sizes()); };
  std::vector<Term> terms;
  for (int i = 0; i < tree_[x].tables.size(); ++i) terms.push_back(i);
  for (int index : received(x)) terms.push_back(~index);
  std::ranges::stable_sort(terms, {}, [&](Term term) { return -tuples(table(x, term).scope); });
  auto& parts = buckets_[x].parts;
  for (Term term : terms) {
    const Scope& scope = table(x, term).scope;
    Part* best = nullptr;
    double least_growth = 0;
    for (Part& part : parts) {
      const double joint = tuples(unite(part.scope, scope)), growth = joint / tuples(part.scope);
      if (growth > 1 && joint > max_tuples) continue;
      if (!best || growth < least_growth) best = &part, least_growth = growth;
    }
    if (!best) best = &parts.emplace_back();
    best->scope = unite(best->scope, scope);
    best->terms.push_back(term);
    progress_.spend(200 + 80 * parts.size());
  }
}

// A constant goes to the root.
void MiniBuckets::send(int x, Scope scope) {
  if (scope.empty()) scope = {0};
  const int target = scope.back(), index = messages_.size();
  int below = x;
  for (; tree_[below].parent != target; below = tree_[below].parent) {
    buckets_[below].passing.push_back(index);
    stored_costs_ += 1;
    progress_.spend(10);
  }
  const auto& children = tree_[target].children;
  const int child = std::ranges::lower_bound(children, below) - children.begin();
  buckets_[target].received.push_back(index);
  messages_.push_back({{std::move(scope), {}}, child});
}

void MiniBuckets::eliminate_next() {
  const int x = next_--;
  const Bucket& bucket = buckets_[x];
  Algebra algebra(tree_.sizes(), progress_);
  std::vector<Table> sums(bucket.parts.size(), Table{{}, {0}});
  for (int k = 0; k < sums.size(); ++k) {
    // Small terms are added while the sum is still small.
    const auto& terms = bucket.parts[k].terms;
    for (int i = terms.size() - 1; i >= 0; --i) algebra.add_to(sums[k], table(x, terms[i]));
  }
  algebra.match(sums);
  for (int k = 0; k < sums.size(); ++k) {
    const Scope rest(sums[k].scope.begin(), sums[k].scope.end() - 1);
    messages_[bucket.first_sent + k].table.costs = algebra.project(sums[k], rest).costs;
  }
}

}  // namespace berge::treewidth
