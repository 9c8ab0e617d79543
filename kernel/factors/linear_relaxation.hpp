// Lower bounds on the marginals of a linear factor that has too many partial sums to list.
#pragma once

#include "factors/linear.hpp"

namespace berge {

// For any rate r, penalty(sum) + weights = (penalty(sum) - r * sum) + (weights + r * terms), and
// each part can be minimised alone. Two rates are tried: 0, which is reasoning on bounds, and the
// one that solves the linear relaxation of the multiple-choice knapsack. Floats choose that rate;
// the bounds that follow from it are worked out in integers.
std::unique_ptr<Marginals> relaxed_marginals(const Linear& linear);

}  // namespace berge
