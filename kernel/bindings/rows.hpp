// Rows of three integers, each with its cost, as the structures that the kernel takes.
#pragma once

#include "bindings/bindings.hpp"

namespace berge {

template <class Row>
std::vector<Row> priced_rows(const Array<int>& triples, const Array<Cost>& costs) {
  if (triples.size() != 3 * costs.size()) throw nb::value_error("one cost is needed a row");
  std::vector<Row> rows;
  rows.reserve(costs.size());
  const int* triple = triples.data();
  for (Cost cost : view(costs)) {
    rows.push_back({triple[0], triple[1], triple[2], cost});
    triple += 3;
  }
  return rows;
}

}  // namespace berge
