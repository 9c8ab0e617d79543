#include "dual/relaxation.hpp"

#include <numeric>

namespace berge {

void Relaxation::index_copies() {
  first_copy_.assign(choices.size() + 1, 0);
  for (int choice : slot_choice) ++first_copy_[choice];
  std::partial_sum(first_copy_.begin(), first_copy_.end(), first_copy_.begin());
  copies_.resize(slot_choice.size());
  for (int slot = slot_choice.size() - 1; slot >= 0; --slot) {
    copies_[--first_copy_[slot_choice[slot]]] = slot;
  }
}

bool Relaxation::contains(const int* solution) const {
  int found = 0;
  for (int x = 0; x < assignment.size(); ++x) found += assignment[x] == solution[x];
  for (const auto [variable, value] : choices) found += solution[variables[variable]] == value;
  return found == assignment.size();
}

}  // namespace berge
