#include "bindings/arrays.hpp"
#include "bindings/bindings.hpp"
#include "core/engine.hpp"
#include "flows/count_flow.hpp"
#include "flows/path_flow.hpp"

namespace berge {

void bind_flows(nb::module_& module) {
  module.def(
      "path_flow",
      [](const Factor& factor, std::vector<int> sizes) {
        auto chain = factor.as_chain(kForever);
        if (!chain) throw nb::value_error("the factor is not a chain");
        return path_flow(std::move(chain), sizes);
      },
      "chain"_a, "sizes"_a);
  module.def(
      "count_flow",
      [](std::vector<int> scope, std::vector<int> sizes, int bringers, std::vector<int> nodes,
         std::vector<int> supplies, Array<int> arcs, Array<Cost> costs) -> std::shared_ptr<Factor> {
        auto open = priced_rows<FlowArc>(arcs, costs);
        std::erase_if(open, [](const FlowArc& arc) { return is_forbidden(arc.cost); });
        return std::make_shared<CountFlow>(std::move(scope), sizes, bringers, std::move(nodes),
                                           std::move(supplies), std::move(open));
      },
      "scope"_a, "sizes"_a, "bringers"_a, "nodes"_a, "supplies"_a, "arcs"_a, "costs"_a);
}

}  // namespace berge
