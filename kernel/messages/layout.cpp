#include "messages/layout.hpp"

#include <cmath>

namespace berge::messages {
namespace {

// The mean distance of the rows from a sum of unary costs. A forbidden cost counts as `most`.
template <class Word>
float interaction(const std::vector<Word>& rows, int size, float most) {
  const int width = padded(size), count = rows.size() / width;
  const auto cost = [&](int r, int a) { return std::min<float>(rows[r * width + a], most); };
  std::vector<float> of_row(count, 0), of_value(size, 0);
  float mean = 0, distance = 0;
  for (int r = 0; r < count; ++r) {
    for (int a = 0; a < size; ++a)
      of_row[r] += cost(r, a) / size, of_value[a] += cost(r, a) / count;
    mean += of_row[r] / count;
  }
  for (int r = 0; r < count; ++r) {
    for (int a = 0; a < size; ++a)
      distance += std::abs(cost(r, a) - of_row[r] - of_value[a] + mean);
  }
  return distance / count / size;
}

}  // namespace

template <class Word>
Layout<Word>::Layout(const Problem& problem, int shift, Progress& progress) : shift_(shift) {
  std::vector<int> first_message{0};
  for (const auto& factor : problem.factors()) {
    first_message.push_back(first_message.back() + factor->arity());
  }
  std::vector<int> message(first_message.back());
  for (int x = 0; x < problem.variables(); ++x) {
    const int width = padded(problem.size(x)), first = state.size();
    int words = width;
    for (const auto [f, position] : problem.occurrences(x)) {
      message[first_message[f] + position] = first + words;
      words += width;
    }
    variables.push_back({width, first, words, 0, 0, 0, 0, 0});
    state.resize(first + words, 0);
    for (int a = 0; a < problem.size(x); ++a) state[first + a] = scaled(problem.unary(x)[a]);
  }

  for (int x = 0; x < problem.variables(); ++x) {
    Variable& variable = variables[x];
    variable.first_pair = pairs.size();
    variable.first_wide = wides.size();
    for (const auto [f, position] : problem.occurrences(x)) {
      const auto& table = static_cast<const DenseTable&>(problem.factor(f));
      const Copy& own = copy(table.cells(), position, progress);
      const int* messages = &message[first_message[f]];
      if (table.arity() == 2) {
        pairs.push_back({own.rows.data(), table.scope()[1 - position], messages[position],
                         messages[1 - position], own.strength});
        continue;
      }
      wides.push_back({own.rows.data(), messages[position], static_cast<int>(members.size()),
                       table.arity() - 1, own.strength, own.inert != 0});
      for (int i = table.arity() - 1, stride = variable.width; i >= 0; --i) {
        if (i == position) continue;
        members.push_back(
            {table.scope()[i], messages[i], stride, copy(table.cells(), i, progress).inert});
        stride *= table.size(i);
      }
    }
    const auto later = std::stable_partition(
        pairs.begin() + variable.first_pair, pairs.end(),
        [&](const Pair& pair) { return problem.rank(pair.other) < problem.rank(x); });
    variable.first_later_pair = later - pairs.begin();
    variable.last_pair = pairs.size();
    variable.last_wide = wides.size();
    progress.spend(100 + variable.words + 60 * problem.occurrences(x).size());
  }
}

template <class Word>
auto Layout<Word>::copy(const Cells& cells, int position, Progress& progress) -> const Copy& {
  const auto [place, is_new] = copies_.try_emplace({&cells, position});
  Copy& copy = place->second;
  if (!is_new) return copy;
  const int size = cells.sizes[position], width = padded(size);
  const std::size_t inner = cells.strides[position], outer = cells.costs.size() / inner / size;
  copy.rows.assign(outer * inner * width, kCeiling);
  copy.inert = ~0u >> (32 - std::min(size, 32));
  const Cost* cost = cells.costs.data();
  for (std::size_t run = 0; run < outer; ++run) {
    for (int a = 0; a < size; ++a) {
      Cost any = 0;
      for (std::size_t k = 0; k < inner; ++k, ++cost) {
        copy.rows[(run * inner + k) * width + a] = scaled(*cost);
        any |= *cost;
      }
      if (any && a < 32) copy.inert &= ~(1u << a);
    }
  }
  copy.strength = interaction(copy.rows, size, (progress.cutoff() >> shift_) / 8);
  progress.spend(100 + 4 * copy.rows.size());
  return copy;
}

template struct Layout<std::uint32_t>;
template struct Layout<std::uint64_t>;

}  // namespace berge::messages
