#include "solver/solver.hpp"

#include <nanobind/stl/function.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>

#include "bindings/bindings.hpp"

namespace berge {
namespace {

std::optional<std::vector<int>> solution_of(const Progress& progress) {
  return is_forbidden(progress.solution_cost()) ? std::nullopt : std::optional(progress.solution());
}

}  // namespace

void bind_solver(nb::module_& module) {
  nb::exception<AuditFailure>(module, "AuditFailure", PyExc_AssertionError);
  nb::enum_<Level>(module, "Level")
      .value("auto", Level::kAuto)
      .value("nc", Level::kNode)
      .value("ac", Level::kArc)
      .value("tdac", Level::kDirectional)
      .value("edac", Level::kExistential)
      .value("vac", Level::kVirtual);
  nb::enum_<StopReason>(module, "StopReason")
      .value("proof", StopReason::kProof)
      .value("time", StopReason::kTime)
      .value("nodes", StopReason::kNodes)
      .value("gap", StopReason::kGap)
      .value("target", StopReason::kTarget)
      .value("callback", StopReason::kCaller);

  module.def("techniques", [] {
    std::vector<std::pair<std::string, std::string>> techniques;
    for (const auto& [name, help] : kTechniques) techniques.emplace_back(name, help);
    return techniques;
  });
  nb::class_<Options>(module, "Options")
      .def(nb::init<>())
      .def_rw("level", &Options::level)
      .def_rw("seed", &Options::seed)
      .def_rw("disabled", &Options::disabled)
      .def_rw("start", &Options::start)
      .def_rw("witness", &Options::witness)
      .def_rw("threads", &Options::threads)
      .def_rw("memory", &Options::memory)
      .def_rw("grain", &Options::grain);
  nb::class_<Limits>(module, "Limits")
      .def(nb::init<>())
      .def_rw("seconds", &Limits::seconds)
      .def_rw("nodes", &Limits::nodes)
      .def_rw("target", &Limits::target)
      .def_rw("gap", &Limits::gap)
      .def_rw("offset", &Limits::offset);

  nb::class_<Progress>(module, "Progress")
      .def(
          "__init__",
          [](Progress* self, const Problem& problem, Limits limits,
             std::function<bool(bool)> observer) {
            new (self) Progress(problem, limits, std::move(observer));
          },
          "problem"_a, "limits"_a, "observer"_a, nb::keep_alive<1, 2>())
      .def_prop_ro("solution", solution_of)
      .def("hear_of", &Progress::hear_of, "cost"_a)
      .def_prop_ro("solution_cost", &Progress::solution_cost)
      .def_prop_ro("upper", &Progress::upper)
      .def_prop_ro("lower", &Progress::lower)
      .def_prop_ro("nodes", &Progress::nodes);

  module.def("solve", solve, "problem"_a, "options"_a, "progress"_a, kUnlocked);
  module.def("bound", bound, "problem"_a, "level"_a, "progress"_a, kUnlocked);
}

}  // namespace berge
