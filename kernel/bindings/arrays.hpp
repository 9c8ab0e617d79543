// Between NumPy's arrays and the kernel's vectors.
#pragma once

#include "bindings/bindings.hpp"

namespace berge {

// Rows of three integers, each with its cost.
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

// Hands the vector's memory over to NumPy.
template <class T>
nb::ndarray<nb::numpy, T> to_numpy(std::vector<T> items, const std::vector<std::size_t>& shape) {
  items.reserve(1);  // an empty array still needs an address
  auto* kept = new std::vector<T>(std::move(items));
  nb::capsule owner(kept, [](void* data) noexcept { delete static_cast<std::vector<T>*>(data); });
  return {kept->data(), shape.size(), shape.data(), owner};
}

template <class T>
nb::ndarray<nb::numpy, T> to_numpy(std::vector<T> items) {
  const std::size_t count = items.size();
  return to_numpy(std::move(items), {count});
}

}  // namespace berge
