#include "bindings/bindings.hpp"

namespace berge {

void bind_reformulation(nb::module_&) {}

}  // namespace berge
