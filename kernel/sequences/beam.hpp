// Looks for the cheapest values of a window by beam search along the host automaton. A label also
// carries the guests' states and the resources' sums, so their product is never built.
#pragma once

#include <vector>

#include "sequences/outlook.hpp"

namespace berge::sequences {

class Beam {
 public:
  Beam(const Blocks& blocks, Random& random, Progress& progress)
      : blocks_(blocks), progress_(progress), outlook_(blocks, random) {}

  // Returns whether it found cheaper values, which are then in the line.
  bool improve(Line& line, int first, int last, int width);

 private:
  friend struct Forward;

  struct Label {
    Bounds spent;
    float automata;      // their part of it
    float guests_ahead;  // the least that the guests will charge
    int state;
    std::uint32_t sums_key;
    std::uint32_t guests_key;
  };
  struct Candidate {
    float bound;
    float host_cost;
    int label;
    int value;
    int state;
    std::uint32_t sums_key;
    std::uint32_t guests_key;
  };
  struct Trace {
    int label;
    int value;
  };

  int stride() const { return block_->resources.size() + block_->guests.size(); }
  float current_cost(const Line& line, int first, int last) const;
  void start(const Line& line, int first);
  void select(int width);
  bool finish(Line& line, int first, int last);

  const Blocks& blocks_;
  Progress& progress_;
  Outlook outlook_;
  const Block* block_ = nullptr;
  float cutoff_ = 0;
  std::vector<Sum> ceilings_;         // of each resource
  std::vector<std::uint32_t> salts_;  // of each resource; 0 if it does not tell labels apart
  std::vector<Label> labels_, next_labels_;
  std::vector<Sum> carried_, next_carried_;  // for each label, the sums and then the guests' states
  std::vector<Candidate> candidates_;
  std::vector<int> table_;
  std::vector<Trace> traces_;
  std::vector<int> first_trace_;  // of each position
};

}  // namespace berge::sequences
