#include "search/enumerate.hpp"

#include <nanobind/stl/optional.h>

#include "bindings/bindings.hpp"

namespace berge {

void bind_enumerate(nb::module_& module) {
  module.def(
      "copy", [](const Problem& problem) { return problem; }, "problem"_a,
      "A problem that can be added to, and shares the factors of this one.");
  nb::class_<Enumeration>(module, "Enumeration")
      .def(nb::init<const Problem&, Progress&, const Options&>(), "problem"_a, "progress"_a,
           "options"_a, nb::keep_alive<1, 2>(), nb::keep_alive<1, 3>())
      .def("next", &Enumeration::next, "ceiling"_a, nb::call_guard<nb::gil_scoped_release>())
      .def_prop_ro("reason", &Enumeration::reason);
}

}  // namespace berge
