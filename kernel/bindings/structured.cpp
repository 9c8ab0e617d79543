#include <nanobind/stl/array.h>

#include "bindings/bindings.hpp"
#include "factors/arborescence.hpp"
#include "factors/difference.hpp"

namespace berge {

void bind_structured(nb::module_& module) {
  nb::class_<Band>(module, "Band")
      .def(nb::init<Sum, Sum, Cost, Cost, bool>(), "low"_a, "high"_a, "cost"_a, "rate"_a,
           "falling"_a);
  module.def(
      "difference",
      [](std::vector<int> scope, std::vector<int> sizes, Array<Sum> points,
         std::array<int, 2> exempt, std::vector<Band> bands, Cost top) -> std::shared_ptr<Factor> {
        std::vector<Sum> held(points.data(), points.data() + points.size());
        return std::make_shared<Difference>(std::move(scope), sizes, std::move(held), exempt, bands,
                                            top);
      },
      "scope"_a, "sizes"_a, "points"_a, "exempt"_a, "bands"_a, "top"_a);
  module.def(
      "arborescence",
      [](std::vector<int> scope, std::vector<int> sizes,
         std::vector<int> parents) -> std::shared_ptr<Factor> {
        return std::make_shared<Arborescence>(std::move(scope), sizes, std::move(parents));
      },
      "scope"_a, "sizes"_a, "parents"_a);
}

}  // namespace berge
