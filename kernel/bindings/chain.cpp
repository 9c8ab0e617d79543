#include "bindings/arrays.hpp"
#include "bindings/bindings.hpp"
#include "factors/unroll.hpp"

namespace berge {

void bind_chain(nb::module_& module) {
  nb::class_<Transitions>(module, "Transitions")
      .def(
          "__init__",
          [](Transitions* self, int sources, int targets, Array<int> arcs, Array<Cost> costs) {
            new (self) Transitions(sources, targets, priced_rows<Transition>(arcs, costs));
          },
          "sources"_a, "targets"_a, "arcs"_a, "costs"_a);
  module.def(
      "chain",
      [](std::vector<int> scope, std::vector<int> sizes, Array<Cost> starts,
         std::vector<const Transitions*> steps, Array<Cost> ends) -> std::shared_ptr<Factor> {
        return unroll(std::move(scope), sizes, view(starts), steps, view(ends));
      },
      "scope"_a, "sizes"_a, "starts"_a, "steps"_a, "ends"_a);
}

}  // namespace berge
