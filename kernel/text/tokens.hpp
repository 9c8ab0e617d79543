// Text as a stream of tokens separated by white space.
#pragma once

#include <cstdint>
#include <limits>
#include <string_view>
#include <vector>

namespace berge {

using Token = std::int64_t;

// An integer stands for itself, clamped to kLeastInteger..kGreatestInteger. Any other token is
// kWord plus its offset in the text, so one comparison tells a word and the text gives it back.
constexpr Token kWord = std::numeric_limits<Token>::min();
constexpr Token kLeastInteger = kWord / 2;
constexpr Token kGreatestInteger = std::numeric_limits<Token>::max();

inline bool is_space(unsigned char c) {
  return (c == ' ') | (static_cast<unsigned char>(c - '\t') < 5);
}

std::size_t count_tokens(std::string_view text);

std::vector<Token> tokenise(std::string_view text);

// Where token number `index` starts, or the size of the text if there are not that many.
std::size_t token_offset(std::string_view text, std::size_t index);

}  // namespace berge
