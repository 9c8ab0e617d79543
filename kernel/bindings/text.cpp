#include "bindings/bindings.hpp"

namespace berge {

void bind_text(nb::module_&) {}

}  // namespace berge
