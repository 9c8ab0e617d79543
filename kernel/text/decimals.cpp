#include "text/decimals.hpp"

#include <cmath>
#include <numbers>
#include <optional>

namespace berge {
namespace {

constexpr std::uint64_t kFull = 1'000'000'000'000'000'000;  // no room for a twentieth digit
constexpr std::int64_t kLargestExponent = 1'000'000'000'000;

struct Decimal {
  bool negative = false, infinite = false;
  std::uint64_t mantissa = 0;
  std::int64_t exponent = 0;
};

bool take_sign(std::string_view& word) {
  const bool negative = word.starts_with('-');
  if (negative || word.starts_with('+')) word.remove_prefix(1);
  return negative;
}

std::optional<std::int64_t> parse_exponent(std::string_view word) {
  const bool negative = take_sign(word);
  if (word.empty()) return std::nullopt;
  std::int64_t value = 0;
  for (char c : word) {
    if (c < '0' || c > '9') return std::nullopt;
    value = value * 10 + (c - '0');
    if (value > kLargestExponent) return std::nullopt;
  }
  return negative ? -value : value;
}

std::optional<Decimal> parse(std::string_view word) {
  Decimal number{.negative = take_sign(word)};
  bool point = false;
  std::size_t at = 0;
  for (; at < word.size(); ++at) {
    const unsigned digit = word[at] - '0';
    if (digit > 9) {
      if (word[at] != '.' || point) break;
      point = true;
    } else if (number.mantissa < kFull) {
      number.mantissa = number.mantissa * 10 + digit;
      number.exponent -= point;
    } else {
      number.exponent += !point;
    }
  }
  if (at == (point ? 1 : 0)) {
    number.infinite = word == "inf" || word == "Inf" || word == "Infinity";
    return number.infinite ? std::optional(number) : std::nullopt;
  }
  if (at == word.size()) return number;
  if (word[at] != 'e' && word[at] != 'E') return std::nullopt;
  const auto exponent = parse_exponent(word.substr(at + 1));
  if (!exponent) return std::nullopt;
  number.exponent += *exponent;
  return number;
}

Token units(const Decimal& number, int digits) {
  constexpr std::uint64_t kGreatest = kGreatestInteger;
  if (number.infinite) return number.negative ? kWord : kGreatestInteger;
  std::uint64_t size = number.mantissa;
  std::int64_t shift = number.exponent + digits;
  for (; size && shift < 0; ++shift) size /= 10;
  for (; size && shift > 0; --shift) {
    if (size > kGreatest / 10) return kWord;
    size *= 10;
  }
  if (size >= kGreatest) return kWord;
  return number.negative ? -static_cast<Token>(size) : static_cast<Token>(size);
}

double real(const Decimal& number) {
  double size = number.infinite ? INFINITY : static_cast<double>(number.mantissa);
  if (number.mantissa) size *= std::pow(10.0, static_cast<double>(number.exponent));
  return number.negative ? -size : size;
}

double logarithm(const Decimal& number) {
  if (number.infinite || (number.negative && number.mantissa)) return NAN;
  return std::log(static_cast<double>(number.mantissa)) + number.exponent * std::numbers::ln10;
}

template <class T, class Convert>
std::vector<T> convert_all(std::string_view text, T fault, Convert convert) {
  std::vector<T> numbers;
  numbers.reserve(count_tokens(text));
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (is_space(text[at])) continue;
    const std::size_t start = at;
    while (at < text.size() && !is_space(text[at])) ++at;
    const auto number = parse(text.substr(start, at - start));
    numbers.push_back(number ? convert(*number) : fault);
  }
  return numbers;
}

}  // namespace

std::vector<Token> fixed_point(std::string_view text, int digits) {
  return convert_all(text, kWord, [digits](const Decimal& each) { return units(each, digits); });
}

std::vector<double> reals(std::string_view text, bool logarithms) {
  return convert_all<double>(text, NAN, logarithms ? logarithm : real);
}

}  // namespace berge
