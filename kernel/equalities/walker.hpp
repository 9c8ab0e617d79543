// One thread's part in a walk through the lattice.
#pragma once

#include "equalities/walk.hpp"
#include "parallel/pool.hpp"

namespace berge::equalities {

class Walker final : public Enumerator {
 public:
  Walker(Columns columns, Progress& progress) : columns_(std::move(columns)), progress_(progress) {}
  // For an assistant.
  Walker(const Walker& leader, Progress& progress)
      : columns_(leader.columns_), progress_(progress), pool_(leader.pool_.join()) {}

  // Never kExhausted: kWaiting when it has no piece left, and the leader then asks `is_over`.
  Step next(std::int64_t until, std::vector<int>& choices) override;
  double estimate() const override { return 0; }

  // For the leader. A new walk ends the last one for everybody.
  void start(const Basis& basis, double leeway);
  // Leaves the walk to the assistants. False if there are none.
  bool hand_over();
  bool is_over() const { return pool_.is_over(); }

 private:
  struct Piece {
    std::shared_ptr<const Basis> basis;
    Walk walk;
  };

  bool decode(std::vector<int>& choices) const;

  const Columns columns_;
  Progress& progress_;
  Pool<Piece> pool_;
  std::optional<Piece> piece_;
};

}  // namespace berge::equalities
