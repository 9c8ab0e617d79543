// Marginals by forward and backward messages, each recomputed only when a weight behind it changed.
// Visiting the positions in order, changing weights on the way, therefore costs two passes in all.
#pragma once

#include "core/factor.hpp"

namespace berge {

class LayeredMarginals : public Marginals {
 public:
  explicit LayeredMarginals(const Factor& factor)
      : Marginals(factor), backward_from_(factor.arity()) {}

  std::int64_t least(int position, Cost /*floor*/, Cost* out) final {
    forward_to_ = std::min(forward_to_, first_changed_);
    backward_from_ = std::max(backward_from_, last_changed_ + 1);
    forget_changes();
    std::int64_t work = 0;
    while (forward_to_ < position) work += forward(forward_to_++);
    while (backward_from_ > position + 1) work += backward(--backward_from_);
    return work + combine(position, out);
  }

 protected:
  // Layer i lies between the boundaries i and i + 1. Each of these returns its work.
  virtual std::int64_t forward(int layer) = 0;
  virtual std::int64_t backward(int layer) = 0;
  virtual std::int64_t combine(int layer, Cost* out) = 0;

 private:
  // The boundaries up to which, and from which, the messages are current.
  int forward_to_ = 0;
  int backward_from_;
};

}  // namespace berge
