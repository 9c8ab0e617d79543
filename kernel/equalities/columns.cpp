#include "equalities/columns.hpp"

#include <numeric>

namespace berge::equalities {
namespace {

// One column serves if at least one of this many multiples is a choice.
constexpr Sum kSparsest = 2;

// The k for which terms = origin + k * step, or -1.
Sum multiple(std::span<const Sum> terms, std::span<const Sum> origin, std::span<const Sum> step) {
  Sum k = -1;
  for (int r = 0; r < step.size(); ++r) {
    const Sum difference = terms[r] - origin[r];
    if (step[r] == 0 ? difference != 0 : difference % step[r] != 0) return -1;
    if (step[r] == 0) continue;
    if (k >= 0 && k != difference / step[r]) return -1;
    k = difference / step[r];
  }
  return k;
}

}  // namespace

std::optional<Columns> Columns::of(const EqualitySystem& system, int most) {
  Columns columns;
  columns.rows.resize(system.targets.size());
  columns.targets = system.targets;
  columns.constant = system.base_cost;
  for (const auto& unknown : system.unknowns) {
    if (!columns.add_multiples(unknown)) {
      if (unknown.choices.size() > most) return std::nullopt;
      columns.add_indicators(unknown);
    }
    if (columns.size() > most) return std::nullopt;
  }
  return columns;
}

void Columns::add_column(std::span<const Sum> terms, Sum bound, double price) {
  for (int r = 0; r < rows.size(); ++r) rows[r].push_back(r < terms.size() ? terms[r] : 0);
  bounds.push_back(bound);
  prices.push_back(price);
}

bool Columns::add_multiples(const EqualitySystem::Unknown& unknown) {
  const auto& choices = unknown.choices;
  const std::vector<Sum>& origin = choices[0].terms;
  // The longest step of which every difference could be a multiple.
  std::vector<Sum> step(origin.size(), 0);
  for (int r = 0; r < step.size(); ++r) {
    for (const auto& choice : choices) step[r] = std::gcd(step[r], choice.terms[r] - origin[r]);
    if (choices.back().terms[r] < origin[r]) step[r] = -step[r];
  }
  std::vector<int> choice_at{0};
  for (int c = 1; c < choices.size(); ++c) {
    const Sum k = multiple(choices[c].terms, origin, step);
    if (k < std::ssize(choice_at) || k >= kSparsest * std::ssize(choices)) return false;
    choice_at.resize(k + 1, -1);
    choice_at[k] = c;
  }

  const int bound = choice_at.size() - 1;
  const double price =
      bound ? static_cast<double>(choices.back().cost - choices[0].cost) / bound : 0;
  double intercept = choices[0].cost;
  for (int k = 1; k <= bound; ++k) {
    if (choice_at[k] >= 0) intercept = std::min(intercept, choices[choice_at[k]].cost - price * k);
  }
  constant += intercept;
  for (int r = 0; r < origin.size(); ++r) targets[r] -= origin[r];
  blocks_.push_back({size(), bound > 0, std::move(choice_at)});
  if (bound > 0) add_column(step, bound, price);
  return true;
}

void Columns::add_indicators(const EqualitySystem::Unknown& unknown) {
  blocks_.push_back({size(), static_cast<int>(unknown.choices.size()), {}});
  rows.emplace_back(size(), 0);
  targets.push_back(1);
  for (const auto& choice : unknown.choices) {
    add_column(choice.terms, 1, choice.cost);
    rows.back().back() = 1;
  }
}

bool Columns::decode(std::span<const Sum> point, std::vector<int>& choices) const {
  for (int j = 0; j < size(); ++j) {
    if (point[j] < 0 || point[j] > bounds[j]) return false;
  }
  for (int u = 0; u < blocks_.size(); ++u) {
    const Block& block = blocks_[u];
    const auto own = point.subspan(block.first, block.count);
    choices[u] = block.choice_at.empty() ? std::ranges::find(own, 1) - own.begin()
                                         : block.choice_at[own.empty() ? 0 : own[0]];
    if (choices[u] < 0) return false;
  }
  return true;
}

}  // namespace berge::equalities
