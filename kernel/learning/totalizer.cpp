#include "learning/totalizer.hpp"

namespace berge::learning {

Totalizer::Totalizer(Sat& sat, std::span<const Literal> inputs) : sat_(sat) {
  for (Literal input : inputs) nodes_.push_back({-1, -1, 1, sat.in_witness(input), {kTrue, input}});
  for (int i = 0; i + 1 < nodes_.size(); i += 2) {
    const Node &left = nodes_[i], &right = nodes_[i + 1];
    nodes_.push_back(
        {i, i + 1, left.size + right.size, left.in_witness + right.in_witness, {kTrue}});
  }
}

Literal Totalizer::at_least(int count) {
  for (Node& node : nodes_) {
    for (int k = node.at_least.size(); k <= std::min(count, node.size); ++k) {
      const auto &left = nodes_[node.left].at_least, &right = nodes_[node.right].at_least;
      node.at_least.push_back(sat_.new_literal(node.in_witness >= k));
      for (int i = 0; i <= k && i < left.size(); ++i) {
        if (k - i >= right.size()) continue;
        sat_.add_clause({negated(left[i]), negated(right[k - i]), node.at_least[k]});
      }
    }
  }
  return nodes_.back().at_least[count];
}

}  // namespace berge::learning
