#include "bounds/decision.hpp"

#include "bounds/network.hpp"

namespace berge {

void Decision::apply(Network& network) const {
  for (int a = 0; a < network.problem().size(variable); ++a) {
    if (!keeps(a)) network.remove(variable, a);
  }
}

}  // namespace berge
