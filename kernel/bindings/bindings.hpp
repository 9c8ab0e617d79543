// The Python module. Bindings convert arguments and do nothing else.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/shared_ptr.h>
#include <nanobind/stl/vector.h>

#include <span>

#include "core/cost.hpp"

namespace berge {

namespace nb = nanobind;
using namespace nb::literals;

// Releases the GIL during a call.
inline constexpr nb::call_guard<nb::gil_scoped_release> kUnlocked{};

template <class T>
using Array = nb::ndarray<const T, nb::c_contig, nb::device::cpu>;

template <class T>
std::span<const T> view(const Array<T>& array) {
  return {array.data(), array.size()};
}

void bind_problem(nb::module_& module);
void bind_tables(nb::module_& module);
void bind_chain(nb::module_& module);
void bind_linear(nb::module_& module);
void bind_circuit(nb::module_& module);
void bind_flows(nb::module_& module);
void bind_structured(nb::module_& module);
void bind_solver(nb::module_& module);
void bind_enumerate(nb::module_& module);
void bind_split(nb::module_& module);
void bind_reformulation(nb::module_& module);
void bind_text(nb::module_& module);

}  // namespace berge
