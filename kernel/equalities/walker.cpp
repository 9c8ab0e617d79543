#include "equalities/walker.hpp"

namespace berge::equalities {

void Walker::start(const Basis& basis, double leeway) {
  pool_.restart();
  piece_ = Piece{std::make_shared<Basis>(basis), Walk(Frame(basis, columns_), leeway)};
}

bool Walker::hand_over() {
  if (pool_.members() == 1) return false;
  pool_.give(std::move(*piece_));
  pool_.release();
  return true;
}

Enumerator::Step Walker::next(std::int64_t until, std::vector<int>& choices) {
  while (progress_.work() < until) {
    if (!pool_.holds() && !(piece_ = pool_.take())) return Step::kWaiting;
    const Step step = piece_->walk.step(progress_);
    if (step == Step::kExhausted) {
      pool_.release();
      continue;
    }
    if (pool_.wants_more()) {
      if (auto rest = piece_->walk.split()) pool_.give({piece_->basis, std::move(*rest)});
    }
    if (step == Step::kFound && decode(choices)) return step;
  }
  return Step::kPaused;
}

// Floats only proposed the point: it is rebuilt and checked in integers.
bool Walker::decode(std::vector<int>& choices) const {
  const Basis& basis = *piece_->basis;
  Point point = basis.origin();
  for (int i = 0; i < basis.dimension(); ++i) {
    const Sum count = static_cast<Sum>(piece_->walk.counts()[i]);
    if (count == 0) continue;
    for (int j = 0; j < point.size(); ++j) point[j] += count * basis.vector(i)[j];
  }
  progress_.spend(point.size() * basis.dimension() / 2);
  return columns_.decode(point, choices);
}

}  // namespace berge::equalities
