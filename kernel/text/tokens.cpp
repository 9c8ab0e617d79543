#include "text/tokens.hpp"

#include <algorithm>

namespace berge {
namespace {

bool starts_token(std::string_view text, std::size_t at) {
  return is_space(text[at - 1]) > is_space(text[at]);  // without a branch
}

// Reads the token that starts at `at`, and leaves `at` just after it.
Token read_token(std::string_view text, std::size_t& at) {
  constexpr std::uint64_t kGreatest = kGreatestInteger;
  const std::size_t start = at;
  const bool negative = text[at] == '-';
  if (negative || text[at] == '+') ++at;
  const std::size_t first_digit = at;
  std::uint64_t value = 0;
  for (; at < text.size(); ++at) {
    const unsigned digit = text[at] - '0';
    if (digit > 9) break;
    value = value > kGreatest / 10 ? kGreatest : value * 10 + digit;
  }
  if (at > first_digit && (at == text.size() || is_space(text[at]))) {
    const auto size = static_cast<Token>(std::min(value, kGreatest));
    return negative ? std::max(-size, kLeastInteger) : size;
  }
  while (at < text.size() && !is_space(text[at])) ++at;
  return kWord + static_cast<Token>(start);
}

}  // namespace

std::size_t count_tokens(std::string_view text) {
  std::size_t count = !text.empty() && !is_space(text[0]);
  for (std::size_t at = 1; at < text.size(); ++at) count += starts_token(text, at);
  return count;
}

std::vector<Token> tokenise(std::string_view text) {
  std::vector<Token> tokens;
  tokens.reserve(count_tokens(text));
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (!is_space(text[at])) tokens.push_back(read_token(text, at));
  }
  return tokens;
}

std::size_t token_offset(std::string_view text, std::size_t index) {
  for (std::size_t at = 0; at < text.size(); ++at) {
    if ((at ? starts_token(text, at) : !is_space(text[0])) && index-- == 0) return at;
  }
  return text.size();
}

}  // namespace berge
