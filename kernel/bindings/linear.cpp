#include "factors/linear.hpp"

#include "bindings/bindings.hpp"
#include "factors/chain.hpp"

namespace berge {

void bind_linear(nb::module_& module) {
  using Shape = SumPenalty::Shape;
  module.attr("MAX_SUM") = kMaxSum;
  nb::enum_<Shape>(module, "PenaltyShape")
      .value("linear", Shape::kLinear)
      .value("quadratic", Shape::kQuadratic)
      .value("constant", Shape::kConstant)
      .value("excluded", Shape::kExcluded);
  module.def(
      "linear",
      [](std::vector<int> scope, std::vector<int> sizes, Array<Sum> terms, Shape shape, Sum low,
         Sum high, Cost under, Cost over, Cost top) -> std::shared_ptr<Factor> {
        return std::make_shared<Linear>(std::move(scope), sizes,
                                        std::vector(terms.data(), terms.data() + terms.size()),
                                        SumPenalty{shape, low, high, under, over, top});
      },
      "scope"_a, "sizes"_a, "terms"_a, "shape"_a, "low"_a, "high"_a, "under"_a, "over"_a, "top"_a);
  module.def(
      "as_chain",
      [](const Factor& factor, std::int64_t max_arcs) -> std::shared_ptr<Factor> {
        return std::const_pointer_cast<Chain>(factor.as_chain(max_arcs));
      },
      "factor"_a, "max_arcs"_a, "The factor as a chain, or None if that takes more arcs.");
}

}  // namespace berge
