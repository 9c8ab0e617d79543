#include "bindings/bindings.hpp"
#include "factors/dense_table.hpp"
#include "factors/sparse_table.hpp"

namespace berge {

void bind_tables(nb::module_& module) {
  nb::class_<Cells>(module, "Cells")
      .def(
          "__init__",
          [](Cells* self, std::vector<int> sizes, Array<Cost> costs) {
            new (self) Cells(std::move(sizes), {costs.data(), costs.data() + costs.size()});
          },
          "sizes"_a, "costs"_a);
  module.def(
      "dense_table",
      [](std::vector<int> scope, std::shared_ptr<const Cells> cells) -> std::shared_ptr<Factor> {
        return std::make_shared<DenseTable>(std::move(scope), std::move(cells));
      },
      "scope"_a, "cells"_a);

  nb::class_<Trie>(module, "Trie")
      .def(
          "__init__",
          [](Trie* self, std::vector<int> sizes, Array<int> tuples, Array<Cost> costs,
             Cost default_cost) {
            new (self) Trie(std::move(sizes), view(tuples), view(costs), default_cost);
          },
          "sizes"_a, "tuples"_a, "costs"_a, "default_cost"_a);
  module.def(
      "sparse_table",
      [](std::vector<int> scope, std::shared_ptr<const Trie> trie) -> std::shared_ptr<Factor> {
        return std::make_shared<SparseTable>(std::move(scope), std::move(trie));
      },
      "scope"_a, "trie"_a);
}

}  // namespace berge
