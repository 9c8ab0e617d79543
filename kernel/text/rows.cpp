#include "text/rows.hpp"

#include <algorithm>

namespace berge {
namespace {

constexpr std::size_t kMostAxes = 16;  // NumPy allows few, even of size 1

}  // namespace

std::optional<std::size_t> Rows::first_fault() const {
  for (std::size_t at = 0; at < tokens.size(); ++at) {
    for (Token size : sizes) {
      if (tokens[at] < 0 || tokens[at] >= size) return at;
      ++at;
    }
    if (tokens[at] < 0) return at;
  }
  return std::nullopt;
}

bool Rows::suit_an_array() const {
  double cells = 1;
  for (Token size : sizes) cells *= size;
  return sizes.size() <= kMostAxes && cells <= 256 + 16.0 * (tokens.size() / width());
}

std::vector<Token> Rows::dense(Token default_cost) const {
  std::size_t count = 1;
  for (Token size : sizes) count *= size;
  std::vector<Token> cells(count, marked(default_cost));
  for (std::size_t at = 0; at < tokens.size(); ++at) {
    std::size_t cell = 0;
    for (Token size : sizes) cell = cell * size + tokens[at++];
    cells[cell] = marked(tokens[at]);
  }
  return cells;
}

Rows::Listed Rows::distinct(Token default_cost) const {
  const std::size_t arity = sizes.size();
  const auto before = [arity](const Token* a, const Token* b) {
    return std::lexicographical_compare(a, a + arity, b, b + arity);
  };
  std::vector<const Token*> rows(tokens.size() / width());
  for (std::size_t i = 0; i < rows.size(); ++i) rows[i] = &tokens[i * width()];
  if (!std::ranges::is_sorted(rows, before)) std::ranges::stable_sort(rows, before);

  Listed listed;
  listed.tuples.reserve(rows.size() * arity);
  listed.costs.reserve(rows.size() + 1);
  for (std::size_t i = 0; i < rows.size(); ++i) {
    if (i + 1 < rows.size() && !before(rows[i], rows[i + 1])) continue;
    for (std::size_t k = 0; k < arity; ++k) listed.tuples.push_back(static_cast<int>(rows[i][k]));
    listed.costs.push_back(marked(rows[i][arity]));
  }
  listed.costs.push_back(marked(default_cost));
  return listed;
}

}  // namespace berge
