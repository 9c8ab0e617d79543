// What the structure of a problem says about the engines, before any of them has run.
#pragma once

#include <cstdint>

#include "core/problem.hpp"

namespace berge {

// The weights with which engines join the portfolio.
struct Shares {
  double learning;
  double dual;
  double branching;
};

Shares first_shares(const Problem& problem);

// The number of (factor, variable, value) triples.
std::int64_t slots(const Problem& problem);

}  // namespace berge
