#include "learning/tables.hpp"

#include "factors/dense_table.hpp"
#include "factors/sparse_table.hpp"

namespace berge::learning {
namespace {

constexpr std::size_t kMostTuples = 512;
// Of a binary table: its cells times the distinct costs that a row may have.
constexpr std::size_t kMostSupports = 20'000;

class TableEncoder {
 public:
  // `costs` are all that the table takes.
  TableEncoder(const Factor& factor, Domains& domains, std::vector<Cost> costs)
      : factor_(factor),
        domains_(domains),
        top_(domains.problem().top()),
        levels_(std::move(costs)) {
    domains.sat().spend(200 + 20 * levels_.size());
    for (Cost& cost : levels_) cost = std::min(cost, top_);
    // Were every tuple forbidden, none would be above the base.
    base_ = std::min(std::ranges::min(levels_), top_ - 1);
    std::erase(levels_, base_);
    costly_ = levels_.size();
    std::ranges::sort(levels_);
    levels_.erase(std::unique(levels_.begin(), levels_.end()), levels_.end());
  }

  std::optional<Term> encode(const Cells& cells) {
    const bool binary = factor_.arity() == 2;
    const std::size_t row_levels = std::min<std::size_t>(levels_.size(), factor_.size(0));
    if (binary && cells.costs.size() * row_levels <= kMostSupports) {
      add_ladder();
      std::vector<char> alone(cells.costs.size(), false);
      add_supports(cells, 0, alone);
      add_supports(cells, 1, alone);
      return term_;
    }
    if (costly_ > kMostTuples) return {};
    add_ladder();
    std::vector<int> tuple(factor_.arity());
    for (std::size_t cell = 0; cell < cells.costs.size(); ++cell) {
      if (cells.costs[cell] == base_) continue;
      for (int i = 0; i < tuple.size(); ++i) tuple[i] = cell / cells.strides[i] % cells.sizes[i];
      add_tuple(tuple, cells.costs[cell]);
    }
    return term_;
  }

  std::optional<Term> encode(const Trie& trie) {
    if (trie.default_cost != base_) return {};
    add_ladder();
    std::vector<int> tuple(factor_.arity());
    for (int leaf = 0; leaf < trie.costs.size(); ++leaf) {
      for (int i = tuple.size() - 1, node = leaf; i >= 0; --i) {
        const auto& first = trie.levels[i].first_child;
        tuple[i] = trie.levels[i].value[node];
        node = std::ranges::upper_bound(first, node) - first.begin() - 1;
      }
      add_tuple(tuple, trie.costs[leaf]);
    }
    return term_;
  }

 private:
  Literal literal(int position, int value) const {
    return domains_.literal(factor_.scope()[position], value);
  }

  // "The table costs at least this", for a cost above the base.
  Literal reaches(Cost cost) const {
    if (cost >= top_) return kFalse;
    return std::ranges::lower_bound(term_.complete, cost - base_, {}, &Rung::height)->literal;
  }

  void add_ladder() {
    std::erase(levels_, top_);
    for (Cost& level : levels_) level -= base_;
    term_ = {.factor = &factor_,
             .base = base_,
             .complete = domains_.new_ladder(levels_, domains_.witness_cost(factor_) - base_)};
  }

  void add_tuple(std::span<const int> tuple, Cost cost) {
    clause_.assign(1, reaches(cost));
    for (int i = 0; i < tuple.size(); ++i) clause_.push_back(negated(literal(i, tuple[i])));
    domains_.sat().add_clause(clause_);
  }

  // A value reaches a cost unless it has a cheaper support. A cell that is `alone` at the top of
  // its row is stated by itself, once.
  void add_supports(const Cells& cells, int position, std::vector<char>& alone) {
    const int other = 1 - position, width = cells.sizes[other];
    std::vector<int> order(width);
    for (int a = 0; a < cells.sizes[position]; ++a) {
      const auto cell = [&](int b) {
        return a * cells.strides[position] + b * cells.strides[other];
      };
      const auto cost = [&](int b) { return std::min(cells.costs[cell(b)], top_); };
      for (int b = 0; b < width; ++b) order[b] = b;
      std::ranges::sort(order, {}, [&](int b) { return std::pair(cost(b), b); });
      for (int k = 0; k < width; ++k) {
        const int b = order[k];
        if (cost(b) == (k ? cost(order[k - 1]) : base_)) continue;
        clause_ = {reaches(cost(b)), negated(literal(position, a))};
        if (k + 1 == width) {
          if (alone[cell(b)]++) continue;
          clause_.push_back(negated(literal(other, b)));
        } else {
          for (int j = 0; j < k; ++j) clause_.push_back(literal(other, order[j]));
        }
        domains_.sat().add_clause(clause_);
      }
    }
  }

  const Factor& factor_;
  Domains& domains_;
  const Cost top_;
  std::vector<Cost> levels_;  // the distinct costs above the base
  Cost base_;
  std::size_t costly_;
  Term term_;
  std::vector<Literal> clause_;
};

}  // namespace

std::optional<Term> encode_table(const Factor& factor, Domains& domains) {
  if (const auto* dense = dynamic_cast<const DenseTable*>(&factor)) {
    if (dense->cells().costs.size() > kMostSupports) return {};
    return TableEncoder(factor, domains, dense->cells().costs).encode(dense->cells());
  }
  const auto* sparse = dynamic_cast<const SparseTable*>(&factor);
  if (!sparse || sparse->trie().costs.size() > kMostTuples) return {};
  std::vector<Cost> costs = sparse->trie().costs;
  costs.push_back(sparse->trie().default_cost);
  return TableEncoder(factor, domains, std::move(costs)).encode(sparse->trie());
}

}  // namespace berge::learning
