#include "core/factor.hpp"

#include <stdexcept>
#include <utility>

#include "core/progress.hpp"

namespace berge {

Factor::Factor(std::vector<int> scope, std::span<const int> sizes) : scope_(std::move(scope)) {
  if (sizes.size() != scope_.size()) throw std::invalid_argument("one size is needed a variable");
  first_slot_.reserve(sizes.size() + 1);
  first_slot_.push_back(0);
  for (int size : sizes) first_slot_.push_back(first_slot_.back() + size);
}

std::unique_ptr<Marginals> Factor::watched_marginals(Progress& progress) const {
  auto workspace = marginals();
  workspace->progress_ = &progress;
  return workspace;
}

Marginals::Marginals(const Factor& factor)
    : factor_(factor),
      first_changed_(0),
      last_changed_(factor.arity() - 1),
      weights_(factor.slots(), 0) {}

void Marginals::spend_early(std::int64_t& work) const {
  constexpr std::int64_t kLongCall = 10'000'000;
  if (progress_ && work > kLongCall) progress_->spend(std::exchange(work, 0));
}

}  // namespace berge
