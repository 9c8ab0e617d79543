#include "bindings/bindings.hpp"

namespace berge {

void bind_linear(nb::module_&) {}

}  // namespace berge
