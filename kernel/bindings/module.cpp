#include "bindings/bindings.hpp"

NB_MODULE(_kernel, module) {
  using namespace berge;
  module.doc() = "Berge's inner loops. Private: use the berge package.";
  bind_problem(module);
  bind_tables(module);
  bind_chain(module);
  bind_linear(module);
  bind_circuit(module);
  bind_flows(module);
  bind_structured(module);
  bind_solver(module);
  bind_enumerate(module);
  bind_split(module);
  bind_reformulation(module);
  bind_text(module);
}
