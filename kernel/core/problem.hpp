// A cost function network as flat data. Once built it is only read, so engines share it.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "core/factor.hpp"

namespace berge {

// Where a variable occurs.
struct Occurrence {
  int factor;
  int position;
};

class Problem {
 public:
  // Every assignment costs a multiple of `unit`, which leaves room to move fractions of a unit.
  // It is a solution if it costs less than `top`, itself such a multiple.
  Problem(std::vector<int> sizes, Cost top, Cost unit);

  void add_constant(Cost cost) { constant_ = add(constant_, cost); }
  void add_unary(int variable, std::span<const Cost> costs);
  // A factor of one variable joins the unary costs.
  void add_factor(std::shared_ptr<const Factor> factor);
  void set_order(std::vector<int> order);
  // The variables from `first` on come from decompositions. Search takes them last.
  void set_first_auxiliary(int first) { first_auxiliary_ = first; }

  int variables() const { return sizes_.size(); }
  int size(int variable) const { return sizes_[variable]; }
  const std::vector<int>& sizes() const { return sizes_; }
  int largest_size() const { return largest_size_; }
  bool is_auxiliary(int variable) const { return variable >= first_auxiliary_; }
  int first_auxiliary() const { return first_auxiliary_; }
  // The values of all variables are numbered in one range.
  int first_value(int variable) const { return first_value_[variable]; }
  int values() const { return first_value_.back(); }

  Cost top() const { return top_; }
  Cost unit() const { return unit_; }
  Cost constant() const { return constant_; }
  std::span<const Cost> unary(int variable) const {
    return {&unary_[first_value_[variable]], static_cast<std::size_t>(sizes_[variable])};
  }

  const std::vector<std::shared_ptr<const Factor>>& factors() const { return factors_; }
  const Factor& factor(int index) const { return *factors_[index]; }
  const std::vector<Occurrence>& occurrences(int variable) const { return occurrences_[variable]; }

  // Directional consistency moves costs towards the end of this order.
  const std::vector<int>& order() const { return order_; }
  int rank(int variable) const { return rank_[variable]; }

  Cost cost(std::span<const int> assignment) const;

 private:
  std::vector<int> sizes_;
  std::vector<int> first_value_;
  int largest_size_ = 0;
  int first_auxiliary_;
  Cost top_;
  Cost unit_;
  Cost constant_ = 0;
  std::vector<Cost> unary_;
  std::vector<std::shared_ptr<const Factor>> factors_;
  std::vector<std::vector<Occurrence>> occurrences_;
  std::vector<int> order_;
  std::vector<int> rank_;
};

}  // namespace berge
