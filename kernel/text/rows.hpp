// Listed tuples, turned into the arrays of a table.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "text/tokens.hpp"

namespace berge {

// Rows of one index for each of `sizes`, then a cost. Where a tuple is listed twice its last cost
// stands, and a cost of `top` or more becomes kGreatestInteger.
struct Rows {
  std::span<const Token> tokens;
  std::vector<Token> sizes;
  Token top;

  struct Listed {
    std::vector<int> tuples;
    std::vector<Token> costs;  // one for each tuple, then the default
  };

  // The first token that is negative, or an index beyond its size.
  std::optional<std::size_t> first_fault() const;

  // An array is quicker to use than a list, but its memory must stay in proportion to the text.
  bool suit_an_array() const;

  // These two need rows without a fault.
  std::vector<Token> dense(Token default_cost) const;
  Listed distinct(Token default_cost) const;

 private:
  std::size_t width() const { return sizes.size() + 1; }
  Token marked(Token cost) const { return cost < top ? cost : kGreatestInteger; }
};

}  // namespace berge
