#include "bindings/bindings.hpp"

namespace berge {

void bind_circuit(nb::module_&) {}

}  // namespace berge
