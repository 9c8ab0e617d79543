// One block while it is being searched: its values, and what each would cost.
#pragma once

#include <vector>

#include "sequences/blocks.hpp"

namespace berge::sequences {

// What a block remembers from one visit to the next.
struct Memory {
  float automata = kInfinite;      // what they charge its values; kInfinite before it has any
  float severity = 1;              // multiplies the price of passing a hard limit
  std::vector<float> multipliers;  // of each resource
};

class Line {
 public:
  // The caller then fills in the public members.
  void load(const Block& block, Memory& memory);
  const Block& block() const { return *block_; }
  Memory& memory() const { return *memory_; }
  bool has_values() const { return memory_->automata < kInfinite; }

  // Makes the positions from `first` up to `last` the window. Neither end may move backwards.
  std::int64_t open(int first, int last);
  // For the host (automaton 0) and each guest: what each state costs on the values before the
  // window, and on those after it.
  std::span<const float> before(int automaton) const { return before_[automaton]; }
  std::span<const float> after(int automaton) const;

  std::vector<int> values;
  std::vector<float> weights;  // of each slot of the host
  std::vector<Sum> sums;       // of each resource, over the whole problem
  int starved = -1;            // a resource to raise at any cost, or -1

 private:
  std::int64_t look_ahead();
  std::int64_t advance();

  const Block* block_ = nullptr;
  Memory* memory_ = nullptr;
  int first_ = 0;
  int last_ = 0;
  int known_from_ = 0;  // the first boundary that `after_` covers
  std::vector<std::vector<float>> before_;
  std::vector<std::vector<float>> after_;
  std::vector<std::vector<int>> ends_;  // where each boundary starts in `after_`
  std::vector<float> next_;
};

}  // namespace berge::sequences
