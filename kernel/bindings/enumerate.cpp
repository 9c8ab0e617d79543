#include "search/enumerate.hpp"

#include <nanobind/stl/optional.h>

#include "bindings/bindings.hpp"

namespace berge {

void bind_enumerate(nb::module_& module) {
  nb::class_<Enumeration>(module, "Enumeration")
      .def(nb::init<const Problem&, Progress&, const Options&>(), "problem"_a, "progress"_a,
           "options"_a, nb::keep_alive<1, 2>(), nb::keep_alive<1, 3>())
      .def("next", &Enumeration::next, "ceiling"_a, kUnlocked)
      .def_prop_ro("reason", &Enumeration::reason);
}

}  // namespace berge
