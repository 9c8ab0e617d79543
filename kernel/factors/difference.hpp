// A function of x - y that is linear on each of a few bands. Its marginals are minima over sliding
// windows, so they take time linear in the domains, which may have thousands of values.
#pragma once

#include <array>

#include "factors/linear.hpp"

namespace berge {

// The differences from `low` to `high`. They cost `cost` at `low`, or at `high` if the band is
// `falling`, and `rate` more for each step from there.
struct Band {
  Sum low;
  Sum high;
  Cost cost;
  Cost rate;
  bool falling;

  Cost price(Sum gap) const { return cost + rate * (falling ? high - gap : gap - low); }
  // The same prices, for y - x.
  Band mirrored() const { return {-high, -low, cost, rate, !falling}; }
};

class Difference final : public Factor {
 public:
  // `points` gives each slot's number. A pair costs its cheapest band, and is forbidden if it is in
  // none or that price reaches `top`; but it is free if either has its `exempt` value (-1: none).
  Difference(std::vector<int> scope, std::span<const int> sizes, std::vector<Sum> points,
             std::array<int, 2> exempt, std::span<const Band> bands, Cost top);

  Sum point(int position, int a) const { return points_[first_slot(position) + a]; }
  int exempt(int position) const { return exempt_[position]; }
  // The values that are not exempt, by increasing point.
  const std::vector<int>& sorted(int position) const { return sorted_[position]; }
  const std::vector<Band>& bands() const { return bands_; }

  Cost cost(std::span<const int> assignment) const override {
    return price(assignment[scope()[0]], assignment[scope()[1]]);
  }
  std::unique_ptr<Marginals> marginals() const override;
  std::shared_ptr<const Chain> as_chain(std::int64_t max_arcs) const override;

 private:
  Cost price(int a, int b) const;

  std::vector<Sum> points_;
  std::array<int, 2> exempt_;
  std::array<std::vector<int>, 2> sorted_;
  std::vector<Band> bands_;
};

}  // namespace berge
