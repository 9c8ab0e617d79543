#include "bindings/bindings.hpp"
#include "factors/unroll.hpp"

namespace berge {

void bind_chain(nb::module_& module) {
  nb::class_<Transitions>(module, "Transitions")
      .def(
          "__init__",
          [](Transitions* self, int sources, int targets, Array<int> arcs, Array<Cost> costs) {
            if (arcs.size() != 3 * costs.size()) throw nb::value_error("one cost is needed an arc");
            std::vector<Transition> transitions;
            transitions.reserve(costs.size());
            const int* arc = arcs.data();
            for (Cost cost : view(costs)) {
              transitions.push_back({arc[0], arc[1], arc[2], cost});
              arc += 3;
            }
            new (self) Transitions(sources, targets, transitions);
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
