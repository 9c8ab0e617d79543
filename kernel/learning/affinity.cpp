#include "factors/dense_table.hpp"
#include "factors/linear.hpp"
#include "factors/sparse_table.hpp"
#include "learning/engine.hpp"
#include "learning/reach.hpp"

namespace berge {
namespace {

// A large table is judged by about this many of its costs.
constexpr std::size_t kSample = 251;

double hardness(std::span<const Cost> costs, Cost default_cost) {
  Cost price = 0;
  std::size_t seen = 0, forbidden = 0;
  bool one_price = true;
  const auto see = [&](Cost cost) {
    ++seen, forbidden += is_forbidden(cost);
    if (cost == 0 || is_forbidden(cost)) return;
    one_price &= price == 0 || price == cost;
    price = cost;
  };
  see(default_cost);
  for (std::size_t i = 0; i < costs.size(); i += 1 + costs.size() / kSample) see(costs[i]);
  if (price == 0) return 1;
  return one_price || 4 * forbidden >= seen ? 0.5 : 0;
}

double hardness(const Factor& factor) {
  if (const auto* table = dynamic_cast<const DenseTable*>(&factor)) {
    return hardness(table->cells().costs, 0);
  }
  if (const auto* table = dynamic_cast<const SparseTable*>(&factor)) {
    return hardness(table->trie().costs, table->trie().default_cost);
  }
  if (const auto* linear = dynamic_cast<const Linear*>(&factor)) {
    return linear->penalty().is_hard() ? 0.5 : 0;
  }
  return learning::hard_chain(factor) ? 1 : 0;
}

}  // namespace

double learning_affinity(const Problem& problem) {
  double hard = 0, all = 0;
  for (const auto& factor : problem.factors()) {
    hard += hardness(*factor) * factor->arity();
    all += factor->arity();
  }
  return all > 0 ? hard / all : 0;
}

}  // namespace berge
