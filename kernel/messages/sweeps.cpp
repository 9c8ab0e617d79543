#include "messages/sweeps.hpp"

#include <numeric>
#include <utility>

namespace berge::messages {

template <class Word>
Sweeps<Word>::Sweeps(const Problem& problem, int shift, Progress& progress)
    : problem_(problem),
      progress_(progress),
      layout_(problem, shift, progress),
      values_(problem.values()),
      orders_(problem.order()),
      saved_in_(problem.variables(), 0),
      shares_(padded(problem.largest_size()), 0) {
  std::size_t most_tuples = 0, most_wides = 0;
  for (int x = 0; x < problem.variables(); ++x) {
    const auto& variable = layout_.variables[x];
    float strength = 0;
    for (int k = variable.first_pair; k < variable.last_pair; ++k) {
      strength += layout_.pairs[k].strength;
    }
    for (int k = variable.first_wide; k < variable.last_wide; ++k) {
      const Wide& wide = layout_.wides[k];
      const auto& last = layout_.members[wide.first_member + wide.members - 1];
      most_tuples = std::max<std::size_t>(most_tuples, last.stride * problem.size(last.variable));
      strength += wide.strength;
    }
    most_wides = std::max<std::size_t>(most_wides, variable.last_wide - variable.first_wide);
    standing_.push_back({problem.first_value(x), problem.size(x), variable.first_pair,
                         variable.last_pair, variable.last_wide, 0, 0, 0, strength, false,
                         problem.size(x) == 2});
    const auto first = values_.begin() + problem.first_value(x);
    std::iota(first, first + problem.size(x), 0);
  }
  tuples_.resize(most_tuples);
  borrowers_.resize(most_wides);
  level_.unsettled = problem.variables();
  checkpoints_.push_back(level_);
}

template <class Word>
int Sweeps<Word>::checkpoint() {
  checkpoints_.push_back(level_);
  restore(checkpoints_.size() - 1);
  return checkpoints_.size() - 1;
}

template <class Word>
void Sweeps<Word>::restore(int checkpoint) {
  checkpoints_.resize(checkpoint + 1);
  for (; saved_.size() > checkpoints_.back().saved; saved_.pop_back()) {
    const auto& variable = layout_.variables[saved_.back().variable];
    standing_[saved_.back().variable] = saved_.back().standing;
    level_.saved_words -= variable.words;
    std::copy_n(&saved_words_[level_.saved_words], variable.words,
                &layout_.state[variable.first_word]);
  }
  level_ = checkpoints_.back();
  // The new level shortens a list of its own.
  const int first = level_.first_unsettled + level_.unsettled;
  orders_.resize(first + level_.unsettled);
  std::ranges::copy(unsettled(), orders_.begin() + first);
  level_.first_unsettled = first;
  ++epoch_;
}

template <class Word>
void Sweeps<Word>::forget() {
  orders_.erase(orders_.begin(), orders_.begin() + level_.first_unsettled);
  saved_.clear();
  level_.first_unsettled = level_.saved = level_.saved_words = 0;
  checkpoints_.assign(1, level_);
  restore(0);
}

template <class Word>
BERGE_INLINE void Sweeps<Word>::save(int x) {
  if (saved_in_[x] == epoch_) return;
  saved_in_[x] = epoch_;
  const auto& variable = layout_.variables[x];
  const std::size_t end = level_.saved_words + variable.words;
  if (saved_words_.size() < end) saved_words_.resize(end);
  std::copy_n(&layout_.state[variable.first_word], variable.words,
              &saved_words_[level_.saved_words]);
  saved_.push_back({x, standing_[x]});
  level_.saved = saved_.size();
  level_.saved_words = end;
  work_ += 20 + variable.words * sizeof(Word) / 16;
}

template <class Word>
void Sweeps<Word>::apply(const Decision& decision) {
  if (level_.bound >= Layout<Word>::kCeiling) return;  // some domain may be empty
  const int x = decision.variable;
  save(x);
  Standing& standing = standing_[x];
  int* values = &values_[standing.first_value];
  for (int k = standing.size - 1; k >= 0; --k) {
    if (!decision.keeps(values[k])) std::swap(values[k], values[--standing.size]);
  }
  // Settling x at once lets all its neighbours see it in the next sweep.
  if (standing.size == 0 ||
      (standing.size == 1 && !standing.settled && !visit(x, Layout<Word>::kCeiling - 1))) {
    level_.bound = Layout<Word>::kCeiling;
  }
}

template <class Word>
bool Sweeps<Word>::sweep(Word cutoff) {
  constexpr std::int64_t kLongSweep = 10'000'000;  // after this much work, it looks at the limits
  int* order = orders_.data() + level_.first_unsettled;
  const int count = level_.unsettled;
  bool open = level_.bound <= cutoff;
  for (int k = 0; open && k < count; ++k) {
    const int x = order[level_.forwards ? k : count - 1 - k];
    open = standing_[x].settled || visit(x, cutoff);
    if (work_ > kLongSweep) progress_.spend(std::exchange(work_, 0));
  }
  const auto is_settled = [&](int x) { return standing_[x].settled; };
  level_.unsettled = std::remove_if(order, order + count, is_settled) - order;
  level_.forwards = !level_.forwards;
  progress_.spend(std::exchange(work_, 0));
  return open;
}

// A message spans at most twice the ceiling, so this bias keeps differences positive.
template <class Word>
constexpr Word kBias = 2 * Layout<Word>::kCeiling;

template <class Word>
constexpr Word capped(Word cost) {
  return cost < Layout<Word>::kCeiling ? cost : Layout<Word>::kCeiling;
}

template <class Word>
BERGE_INLINE void Sweeps<Word>::draw_boolean(const Pair& pair, Word* costs) {
  const Word* loans = &layout_.state[pair.other_message];
  Word* message = &layout_.state[pair.message];
  const Word base = loans[0] - kBias<Word>, loan = loans[1] - base;
  BERGE_EACH(a, 2) {
    const Word drawn = base + std::min<Word>(pair.rows[a] + kBias<Word>, pair.rows[2 + a] + loan);
    costs[a] = capped<Word>(costs[a] + drawn + message[a]);
    message[a] = -drawn;
  }
}

// Adds to `costs`, from `offset` on, the least that each pair charges for each value.
template <class Word>
template <int kLanes, int kVectors>
BERGE_INLINE void Sweeps<Word>::draw(const Pair* first, const Pair* last, int width, int offset,
                                     Word* costs) {
  Word* state = layout_.state.data();
  int rows = 0;
  for (const Pair* pair = first; pair < last; ++pair) {
    const int size = standing_[pair->other].size;
    const int* values = &values_[standing_[pair->other].first_value];
    if constexpr (kLanes == 2) {
      if (size == 2 && standing_[pair->other].is_boolean) {
        draw_boolean(*pair, costs);
        rows += 3;
        continue;
      }
    }
    const Word* loans = state + pair->other_message;
    const Word base = loans[values[0]] - kBias<Word>;
    Word least[kVectors][kLanes];
    const Word* row = pair->rows + values[0] * width + offset;
    for (int v = 0; v < kVectors; ++v) {
      BERGE_EACH(l, kLanes) least[v][l] = row[v * kLanes + l] + kBias<Word>;
    }
    for (int k = 1; k < size; ++k) {
      const Word loan = loans[values[k]] - base;
      row = pair->rows + values[k] * width + offset;
      for (int v = 0; v < kVectors; ++v) {
        BERGE_EACH(l, kLanes) least[v][l] = std::min<Word>(least[v][l], row[v * kLanes + l] + loan);
      }
    }
    Word* message = state + pair->message + offset;
    for (int v = 0; v < kVectors; ++v) {
      BERGE_EACH(l, kLanes) {
        const Word drawn = least[v][l] + base;
        costs[v * kLanes + l] =
            capped<Word>(costs[v * kLanes + l] + drawn + message[v * kLanes + l]);
        message[v * kLanes + l] = -drawn;
      }
    }
    rows += size + 2;
  }
  work_ += rows * (1 + kLanes * kVectors * sizeof(Word) / 64);
}

template <class Word>
template <int kLanes>
BERGE_INLINE void Sweeps<Word>::draw(const Wide& wide, int width, Word* costs) {
  Word* state = layout_.state.data();
  Tuple* tuples = tuples_.data();
  tuples[0] = {0, 0};
  int count = 1;
  Word base = 0;
  for (const auto& member : std::span(layout_.members).subspan(wide.first_member, wide.members)) {
    const auto live = values(member.variable);
    const Word* loans = state + member.message;
    const Word own_base = loans[live[0]] - kBias<Word>;
    for (int k = live.size() - 1; k >= 0; --k) {
      const Tuple step{live[k] * member.stride, loans[live[k]] - own_base};
      for (int t = 0; t < count; ++t) {
        tuples[k * count + t] = {tuples[t].row + step.row, tuples[t].loans + step.loans};
      }
    }
    count *= live.size();
    base += own_base;
  }
  for (int offset = 0; offset < width; offset += kLanes) {
    Word least[kLanes];
    BERGE_EACH(l, kLanes) least[l] = ~Word{0};
    for (int t = 0; t < count; ++t) {
      const Word *row = wide.rows + tuples[t].row + offset, loans = tuples[t].loans;
      BERGE_EACH(l, kLanes) least[l] = std::min<Word>(least[l], row[l] + loans);
    }
    Word* message = state + wide.message + offset;
    BERGE_EACH(l, kLanes) {
      const Word drawn = least[l] + base;
      costs[offset + l] = capped<Word>(costs[offset + l] + drawn + message[l]);
      message[l] = -drawn;
    }
  }
  work_ += 8 * wide.members + count * (2 + width * sizeof(Word) / 64);
}

// Draws from all the wide tables of x, drops those that have nothing more to give, and lists those
// that lie ahead. Returns how many it listed.
template <class Word>
template <int kLanes>
BERGE_INLINE int Sweeps<Word>::draw_wides(int x, Word* costs) {
  const auto& variable = layout_.variables[x];
  Standing& standing = standing_[x];
  int listed = 0;
  for (int k = standing.last_wide - 1; k >= variable.first_wide; --k) {
    Wide& wide = layout_.wides[k];
    int open = 0, escapes = 0;
    bool inert = false, ahead = false;
    for (const auto& member : std::span(layout_.members).subspan(wide.first_member, wide.members)) {
      const Standing& other = standing_[member.variable];
      const bool later = problem_.rank(member.variable) > problem_.rank(x);
      open += !other.settled;
      escapes += !other.settled && member.inert != 0;
      inert |= other.settled && other.best < 32 && (member.inert >> other.best & 1);
      ahead |= !other.settled && later == level_.forwards;
    }
    work_ += 4 * wide.members;
    // A clause with several ways out would only dilute the loans.
    if (escapes > 1 && wide.has_escape && !inert) continue;
    draw<kLanes>(wide, variable.width, costs);
    if (inert || open == 0) {
      standing.strength -= wide.strength;
      std::swap(wide, layout_.wides[--standing.last_wide]);
    } else if (ahead) {
      borrowers_[listed++] = wide.message;
    }
  }
  return listed;
}

// Moves the pairs with settled variables just past the ends, to be drawn from for the last time.
template <class Word>
BERGE_INLINE void Sweeps<Word>::drop_pairs(int x) {
  Standing& standing = standing_[x];
  Pair* pairs = layout_.pairs.data();
  const int middle = layout_.variables[x].first_later_pair;
  const auto drop = [&](int k, int place) {
    standing.strength -= pairs[k].strength;
    std::swap(pairs[k], pairs[place]);
  };
  for (int k = standing.first_pair; k < middle; ++k) {
    if (standing_[pairs[k].other].settled) drop(k, standing.first_pair++);
  }
  for (int k = standing.last_pair - 1; k >= middle; --k) {
    if (standing_[pairs[k].other].settled) drop(k, --standing.last_pair);
  }
  work_ += 2 * (standing.last_pair - standing.first_pair);
}

// Node consistency. False if no value is left.
template <class Word>
BERGE_INLINE bool Sweeps<Word>::prune(Standing& standing, Word* costs, Word cutoff) {
  int* values = &values_[standing.first_value];
  int best = values[0], size = standing.size;
  Word least = costs[best];
  for (int k = 1; k < size; ++k) {
    const Word cost = costs[values[k]];
    best = cost < least ? values[k] : best;
    least = std::min(least, cost);
  }
  if ((level_.bound += least) > cutoff) return false;
  const Word slack = cutoff - level_.bound;
  float regret = 0;
  for (int k = size - 1; k >= 0; --k) {
    if (const Word cost = costs[values[k]] -= least; cost > slack) {
      std::swap(values[k], values[--size]);
    } else {
      regret += static_cast<std::make_signed_t<Word>>(cost);
    }
  }
  work_ += 25 + 4 * standing.size;
  standing.size = size, standing.best = best, standing.regret = regret;
  standing.settled = size == 1;
  level_.settled += size == 1;
  return true;
}

template <class Word>
template <int kLanes, int kVectors>
BERGE_INLINE bool Sweeps<Word>::visit(int x, Word cutoff) {
  save(x);
  const auto& variable = layout_.variables[x];
  const int width = kLanes < 16 ? kLanes : variable.width;
  Standing& standing = standing_[x];
  Word* state = layout_.state.data();
  Word* costs = state + variable.first_word;

  Pair* pairs = layout_.pairs.data();
  Pair *const first = pairs + standing.first_pair, *const last = pairs + standing.last_pair;
  if (std::exchange(standing.seen, level_.settled) != level_.settled) drop_pairs(x);
  Pair *const begin = pairs + standing.first_pair, *const end = pairs + standing.last_pair;
  Pair* const middle = pairs + variable.first_later_pair;

  const bool forwards = level_.forwards;
  for (int offset = 0; offset < width; offset += kLanes * kVectors) {
    Word sums[kLanes * kVectors];
    std::copy_n(costs + offset, kLanes * kVectors, sums);
    draw<kLanes, kVectors>(first, forwards ? middle : begin, width, offset, sums);
    draw<kLanes, kVectors>(forwards ? end : middle, last, width, offset, sums);
    std::copy_n(sums, kLanes * kVectors, costs + offset);
  }
  const int borrowers = standing.last_wide > variable.first_wide ? draw_wides<kLanes>(x, costs) : 0;
  if (!prune(standing, costs, cutoff)) return false;

  const std::span ahead(forwards ? middle : begin, forwards ? end : middle);
  const int takers = ahead.size() + borrowers;
  if (standing.settled || takers == 0) return true;
  const int all = end - begin + standing.last_wide - variable.first_wide;
  const Word parts = std::max(takers, all - takers);
  Word* shares = shares_.data();
  for (int a : values(x)) costs[a] -= takers * (shares[a] = costs[a] / parts);
  for (int offset = 0; offset < width; offset += kLanes) {
    Word share[kLanes];
    std::copy_n(shares + offset, kLanes, share);
    const auto lend = [&](Word* message) { BERGE_EACH(l, kLanes) message[l] += share[l]; };
    for (const Pair& pair : ahead) lend(state + pair.message + offset);
    for (int k = 0; k < borrowers; ++k) lend(state + borrowers_[k] + offset);
  }
  work_ += takers * (1 + width * sizeof(Word) / 64);
  return true;
}

template <class Word>
BERGE_VECTORISED bool Sweeps<Word>::visit(int x, Word cutoff) {
  const int width = layout_.variables[x].width;
  if (width == 2) return visit<2, 1>(x, cutoff);
  if (width == 4) return visit<4, 1>(x, cutoff);
  if (width == 8) return visit<8, 1>(x, cutoff);
  if (width % 48 == 0) return visit<16, 3>(x, cutoff);
  return width % 32 == 0 ? visit<16, 2>(x, cutoff) : visit<16, 1>(x, cutoff);
}

template class Sweeps<std::uint32_t>;
template class Sweeps<std::uint64_t>;

}  // namespace berge::messages
