#include "core/problem.hpp"

#include <nanobind/stl/pair.h>

#include <limits>

#include "bindings/bindings.hpp"

namespace berge {
namespace {

// How Python marks a forbidden cost, among costs of either sign.
constexpr Cost kMarked = std::numeric_limits<Cost>::max();

std::pair<Cost, Cost> finite_range(Array<Cost> costs) {
  Cost low = kMarked, high = -kMarked;
  for (Cost cost : view(costs)) {
    low = std::min(low, cost);
    high = std::max(high, cost == kMarked ? high : cost);
  }
  return low == kMarked ? std::pair<Cost, Cost>{0, 0} : std::pair{low, high};
}

auto encode(Array<Cost> costs, Cost low, Cost scale, Cost top) {
  auto* encoded = new Cost[costs.size()];
  nb::capsule owner(encoded, [](void* data) noexcept { delete[] static_cast<Cost*>(data); });
  const std::uint64_t limit = (top + scale - 1) / scale;
  std::ranges::transform(view(costs), encoded, [&](Cost cost) {
    const std::uint64_t excess = static_cast<std::uint64_t>(cost) - low;
    return cost == kMarked || excess >= limit ? kForbidden : static_cast<Cost>(excess) * scale;
  });
  return nb::ndarray<nb::numpy, Cost>(encoded, {costs.size()}, owner);
}

}  // namespace

void bind_problem(nb::module_& module) {
  module.attr("MAX_TOP") = kMaxTop;
  module.attr("FORBIDDEN") = kForbidden;
  module.def("finite_range", finite_range, "costs"_a, "The least and greatest unmarked costs.");
  module.def("encode", encode, "costs"_a, "low"_a, "scale"_a, "top"_a,
             "(costs - low) * scale, flat; FORBIDDEN where marked or not below top.");

  nb::class_<Factor>(module, "Factor");
  nb::class_<Problem>(module, "Problem")
      .def(nb::init<std::vector<int>, Cost, Cost>(), "sizes"_a, "top"_a, "unit"_a)
      .def("add_constant", &Problem::add_constant, "cost"_a)
      .def(
          "add_unary",
          [](Problem& problem, int x, Array<Cost> costs) { problem.add_unary(x, view(costs)); },
          "variable"_a, "costs"_a)
      .def("add_factor", &Problem::add_factor, "factor"_a)
      .def("set_order", &Problem::set_order, "order"_a)
      .def("set_first_auxiliary", &Problem::set_first_auxiliary, "first"_a);
  module.def(
      "copy", [](const Problem& problem) { return problem; }, "problem"_a,
      "A problem that can be added to, and shares the factors of this one.");
}

}  // namespace berge
