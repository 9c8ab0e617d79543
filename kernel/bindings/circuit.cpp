#include "factors/circuit.hpp"

#include "bindings/arrays.hpp"
#include "bindings/bindings.hpp"

namespace berge {

void bind_circuit(nb::module_& module) {
  nb::class_<Circuit>(module, "Circuit")
      .def(
          "__init__",
          [](Circuit* self, std::vector<int> sizes, int nodes, Array<int> gates,
             Array<Cost> gate_costs, Array<int> leaves, Array<Cost> leaf_costs) {
            new (self) Circuit(std::move(sizes), nodes, priced_rows<Gate>(gates, gate_costs),
                               priced_rows<Leaf>(leaves, leaf_costs));
          },
          "sizes"_a, "nodes"_a, "gates"_a, "gate_costs"_a, "leaves"_a, "leaf_costs"_a);
  module.def("circuit", circuit_factor, "scope"_a, "circuit"_a);
}

}  // namespace berge
