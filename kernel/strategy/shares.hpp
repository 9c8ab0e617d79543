// What the structure of a problem says about the engines, before any of them has run.
#pragma once

#include <cstdint>

#include "core/options.hpp"
#include "core/problem.hpp"

namespace berge {

// The weights with which engines join the portfolio.
struct Shares {
  double local_search;
  double learning;
  double dual;
  double parts = 0.3;
  double branching;
};

Shares first_shares(const Problem& problem, const Options& options);

// The work that clause learning does before anything else. Where long rules cross and every
// solution costs the same, there is nothing to bound.
std::int64_t learning_head_start(const Problem& problem);

// The number of (factor, variable, value) triples.
std::int64_t slots(const Problem& problem);

}  // namespace berge
