// Decimal numbers in text, one for each token, whatever the locale.
#pragma once

#include <string_view>
#include <vector>

#include "text/tokens.hpp"

namespace berge {

// Whole units of 10^-digits, with further digits cut off. "inf" is kGreatestInteger. A token that
// is no number, or does not fit, is kWord.
std::vector<Token> fixed_point(std::string_view text, int digits);

// Each number, or its natural logarithm, which is finite even for 1e-999. NaN where there is none.
std::vector<double> reals(std::string_view text, bool logarithms);

}  // namespace berge
