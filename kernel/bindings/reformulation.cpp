#include "bounds/reformulation.hpp"

#include "bindings/arrays.hpp"
#include "bindings/bindings.hpp"
#include "bounds/polytope.hpp"

namespace berge {
namespace {

template <class T>
auto copied(std::span<const T> items) {
  return to_numpy(std::vector<T>(items.begin(), items.end()));
}

template <class T>
auto field(std::vector<T> Columns::* member) {
  return [member](const Columns& columns) { return copied<T>(columns.*member); };
}

auto unary(const Reformulation& self, int x) {
  return copied<Cost>(std::span(self.network().unary(x), self.network().problem().sizes().at(x)));
}

auto shifts(const Reformulation& self, int f) {
  const int slots = self.network().problem().factors().at(f)->slots();
  return copied<Cost>(std::span(self.network().shifts(f, 0), slots));
}

}  // namespace

void bind_reformulation(nb::module_& module) {
  constexpr auto owned = nb::rv_policy::automatic;

  // Stopped is no std::exception, so it needs a translator of its own.
  struct Placeholder : std::exception {};
  const nb::exception<Placeholder> stopped(module, "Stopped");
  nb::register_exception_translator(
      [](const std::exception_ptr& thrown, void* type) {
        try {
          std::rethrow_exception(thrown);
        } catch (const Stopped&) {
          PyErr_SetNone(static_cast<PyObject*>(type));
        }
      },
      stopped.ptr());

  nb::class_<Reformulation>(module, "Reformulation")
      .def(nb::init<const Problem&, Progress&>(), "problem"_a, "progress"_a, nb::keep_alive<1, 2>(),
           nb::keep_alive<1, 3>())
      .def("enforce", &Reformulation::enforce, "level"_a, kUnlocked)
      .def(
          "propose", [](Reformulation& self, Array<Cost> shifts) { self.propose(view(shifts)); },
          "shifts"_a)
      .def_prop_ro("constant", [](const Reformulation& self) { return self.network().constant(); })
      .def("unary", unary, "variable"_a)
      .def("shifts", shifts, "factor"_a);

  nb::class_<Columns>(module, "Columns")
      .def_prop_ro("costs", field(&Columns::costs), owned)
      .def_prop_ro("starts", field(&Columns::starts), owned)
      .def_prop_ro("rows", field(&Columns::rows), owned)
      .def_prop_ro("entries", field(&Columns::entries), owned);
  nb::class_<Polytope>(module, "Polytope")
      .def(
          "__init__",
          [](Polytope* self, const Reformulation& of, std::int64_t max_arcs) {
            new (self) Polytope(of.network(), of.progress(), max_arcs);
          },
          "reformulation"_a, "max_arcs"_a, nb::keep_alive<1, 2>())
      .def_prop_ro("slots", &Polytope::slots)
      .def_prop_ro("rows", &Polytope::rows)
      .def_prop_ro("columns", &Polytope::columns)
      .def_prop_ro("is_complete", &Polytope::is_complete)
      .def(
          "price", [](Polytope& self, Array<Cost> shifts) { return self.price(view(shifts)); },
          "shifts"_a);
}

}  // namespace berge
