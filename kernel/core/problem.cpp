#include "core/problem.hpp"

#include <numeric>
#include <stdexcept>

namespace berge {

Problem::Problem(std::vector<int> sizes, Cost top, Cost unit)
    : sizes_(std::move(sizes)),
      first_value_{0},
      first_auxiliary_(sizes_.size()),
      top_(top),
      unit_(unit),
      occurrences_(sizes_.size()) {
  if (top < 0 || top > kMaxTop || unit < 1) throw std::invalid_argument("top is out of range");
  for (int size : sizes_) {
    if (size < 1) throw std::invalid_argument("a domain is empty");
    first_value_.push_back(first_value_.back() + size);
    largest_size_ = std::max(largest_size_, size);
  }
  unary_.assign(values(), 0);
  std::vector<int> order(variables());
  std::iota(order.rbegin(), order.rend(), 0);
  set_order(std::move(order));
}

void Problem::add_unary(int variable, std::span<const Cost> costs) {
  if (costs.size() != sizes_.at(variable)) throw std::invalid_argument("one cost a value");
  Cost* unary = &unary_[first_value_[variable]];
  for (int a = 0; a < costs.size(); ++a) {
    unary[a] = unary[a] + costs[a] < top_ ? unary[a] + costs[a] : kForbidden;
  }
}

void Problem::add_factor(std::shared_ptr<const Factor> factor) {
  const auto& scope = factor->scope();
  for (int i = 0; i < scope.size(); ++i) {
    if (factor->size(i) != sizes_.at(scope[i])) throw std::invalid_argument("sizes differ");
  }
  if (scope.empty()) return add_constant(factor->cost({}));
  if (scope.size() == 1) {
    std::vector<Cost> costs(factor->size(0));
    factor->marginals()->least(0, 0, costs.data());
    return add_unary(scope[0], costs);
  }
  for (int i = 0; i < scope.size(); ++i) {
    occurrences_[scope[i]].push_back({static_cast<int>(factors_.size()), i});
  }
  factors_.push_back(std::move(factor));
}

void Problem::set_order(std::vector<int> order) {
  rank_.assign(variables(), -1);
  for (int i = 0; i < order.size(); ++i) rank_.at(order[i]) = i;
  if (order.size() != variables() || std::ranges::count(rank_, -1)) {
    throw std::invalid_argument("the order must list each variable once");
  }
  order_ = std::move(order);
}

Cost Problem::cost(std::span<const int> assignment) const {
  Cost total = constant_;
  for (int x = 0; x < variables(); ++x) total = add(total, unary(x)[assignment[x]]);
  for (const auto& factor : factors_) total = add(total, factor->cost(assignment));
  return total;
}

}  // namespace berge
