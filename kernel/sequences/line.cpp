#include "sequences/line.hpp"

namespace berge::sequences {

void Line::load(const Block& block, Memory& memory) {
  block_ = &block, memory_ = &memory;
  first_ = 0, starved = -1, known_from_ = block.length();
  const int automata = 1 + block.guests.size();
  before_.resize(automata), after_.resize(automata), ends_.resize(automata);
  for (int k = 0; k < automata; ++k) {
    before_[k].assign(1, 0), after_[k].assign(1, 0), ends_[k].assign(block.length() + 1, 0);
  }
}

std::int64_t Line::open(int first, int last) {
  std::int64_t work = 0;
  for (last_ = last; known_from_ > last;) work += look_ahead();
  while (first_ < first) work += advance();
  return work;
}

std::span<const float> Line::after(int automaton) const {
  const std::vector<int>& starts = ends_[automaton];
  // Earlier boundaries come later in the table.
  int end = after_[automaton].size();
  for (int i = last_ - 1; i >= known_from_; --i) {
    if (starts[i] == starts[last_]) continue;
    end = starts[i];
    break;
  }
  return std::span(after_[automaton]).first(end).subspan(starts[last_]);
}

std::int64_t Line::look_ahead() {
  const int i = --known_from_;
  const Step& step = *block_->steps[i];
  const auto arcs = block_->host->layer(i).arcs(values[i]);
  std::int64_t work = 20 + step.sources() + 2 * arcs.size();
  for (int k = 0; k < after_.size(); ++k) {
    std::vector<float>& table = after_[k];
    const int later = ends_[k][i] = ends_[k][i + 1];
    const Lookup* guest = k > 0 ? block_->guests[k - 1][i] : nullptr;
    if (k > 0 && !guest) continue;
    const int here = ends_[k][i] = table.size();
    table.resize(here + (guest ? guest->sources() : step.sources()), kInfinite);
    if (guest) {
      for (int q = 0; q < guest->sources(); ++q) {
        const auto [target, cost] = guest->at(q, values[i]);
        table[here + q] = std::min(kInfinite, cost + table[later + target]);
      }
      work += 2 * guest->sources();
      continue;
    }
    for (const Arc& arc : arcs) {
      float& cost = table[here + arc.source];
      cost = std::min(cost, arc.cost * block_->per_unit + table[later + arc.target]);
    }
  }
  return work;
}

std::int64_t Line::advance() {
  const int i = first_++;
  const Layer& layer = block_->host->layer(i);
  next_.assign(layer.targets(), kInfinite);
  for (const Arc& arc : layer.arcs(values[i])) {
    next_[arc.target] =
        std::min(next_[arc.target], before_[0][arc.source] + arc.cost * block_->per_unit);
  }
  before_[0].swap(next_);
  for (int k = 1; k < before_.size(); ++k) {
    const Lookup* guest = block_->guests[k - 1][i];
    if (!guest) continue;
    const auto source = std::ranges::min_element(before_[k]);
    const auto [target, cost] = guest->at(source - before_[k].begin(), values[i]);
    const float total = *source + cost;
    before_[k].assign(target + 1, kInfinite), before_[k][target] = total;
  }
  return 30 + layer.targets() + 2 * layer.arcs(values[i]).size();
}

}  // namespace berge::sequences
