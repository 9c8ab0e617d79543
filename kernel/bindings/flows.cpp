#include "bindings/bindings.hpp"

namespace berge {

void bind_flows(nb::module_&) {}

}  // namespace berge
