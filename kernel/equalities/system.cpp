#include "equalities/system.hpp"

#include <cmath>
#include <map>
#include <numbers>

namespace berge::equalities {
namespace {

constexpr int kMostUnknowns = 160;
constexpr int kMostRows = 256;
constexpr std::int64_t kMostTerms = 1 << 20;
// A range with two ends joins the system through a slack, if it is no wider than this.
constexpr Sum kWidestRange = 64;

// The terms of each variable that matters.
using Terms = std::map<int, std::vector<Sum>>;

struct Row {
  Sum span = 0;
  SumRange range{0, kMaxSum};
  std::vector<int> factors;

  bool joins() const {
    return range.low >= range.high ||
           (range.low > 0 && range.high < span && range.high - range.low <= kWidestRange);
  }
};

// Adds the factor under a form that its multiples and its opposite share.
void add_row(std::map<Terms, Row>& rows, const Linear& linear, int f, SumRange allowed) {
  const Sum stride = linear.stride(), span = linear.span() / stride;
  Terms terms, opposite;
  for (int i = 0; i < linear.arity(); ++i) {
    const Sum most = linear.reach(i + 1) - linear.reach(i);
    if (most == 0) continue;
    auto &straight = terms[linear.scope()[i]], &turned = opposite[linear.scope()[i]];
    for (Sum term : linear.terms(i)) {
      straight.push_back(term / stride);
      turned.push_back((most - term) / stride);
    }
  }
  SumRange range{(allowed.low + stride - 1) / stride, allowed.high / stride};
  if (allowed.empty()) range = {1, 0};
  if (opposite < terms) terms.swap(opposite), range = {span - range.high, span - range.low};
  Row& row = rows[std::move(terms)];
  row.span = span;
  row.range = row.range & range;
  row.factors.push_back(f);
}

std::map<Terms, Row> find_rows(const Problem& problem, Progress& progress) {
  std::map<Terms, Row> rows;
  for (int f = 0; f < problem.factors().size(); ++f) {
    const auto* linear = dynamic_cast<const Linear*>(&problem.factor(f));
    if (!linear || linear->arity() > kMostUnknowns) continue;
    const SumRange all{0, linear->span()}, allowed = linear->penalty().within(kForbidden) & all;
    if (allowed.low == all.low && allowed.high == all.high) continue;
    add_row(rows, *linear, f, allowed);
    progress.spend(200 * linear->arity() + 20 * linear->slots());
  }
  std::erase_if(rows, [](const auto& row) { return !row.second.joins(); });
  // The rows left out are checked on each candidate, like any other factor.
  while (rows.size() > kMostRows) rows.erase(rows.begin());
  return rows;
}

EqualitySystem::Unknown unknown_of(const Problem& problem, const std::map<Terms, Row>& rows,
                                   int x) {
  const auto unary = problem.unary(x);
  std::map<std::vector<Sum>, std::vector<int>> alike;
  for (int a = 0; a < problem.size(x); ++a) {
    if (is_forbidden(unary[a])) continue;
    std::vector<Sum> column;
    for (const auto& [terms, row] : rows) column.push_back(terms.contains(x) ? terms.at(x)[a] : 0);
    alike[std::move(column)].push_back(a);
  }
  EqualitySystem::Unknown unknown{x, {}};
  for (auto& [column, values] : alike) {
    std::ranges::stable_sort(values, {}, [&](int a) { return unary[a]; });
    unknown.choices.push_back({column, values, unary[values[0]]});
  }
  return unknown;
}

EqualitySystem::Unknown slack_of(int rows, int row, Sum width) {
  EqualitySystem::Unknown slack{-1, {}};
  for (Sum amount = 0; amount <= width; ++amount) {
    slack.choices.push_back({std::vector<Sum>(rows), {}, 0});
    slack.choices.back().terms[row] = amount;
  }
  return slack;
}

}  // namespace

std::optional<EqualitySystem> find_equalities(const Problem& problem, Progress& progress) {
  const auto rows = find_rows(problem, progress);
  if (rows.empty()) return std::nullopt;

  EqualitySystem system;
  system.implied.assign(problem.factors().size(), 0);
  std::vector<char> inside(problem.variables(), 0);
  for (const auto& [terms, row] : rows) {
    const Sum width = row.range.high - row.range.low;
    system.contradictory |= width < 0;
    if (width > 0) system.unknowns.push_back(slack_of(rows.size(), system.targets.size(), width));
    system.targets.push_back(row.range.high);
    for (int f : row.factors) system.implied[f] = 1;
    for (const auto& [x, column] : terms) inside[x] = 1;
  }
  if (system.contradictory) return system;

  system.base_cost = problem.constant();
  std::int64_t size = 0;
  for (int x = 0; x < problem.variables(); ++x) {
    if (!inside[x]) {
      system.base_cost = add(system.base_cost, std::ranges::min(problem.unary(x)));
      continue;
    }
    size += problem.size(x) * rows.size();
    if (size > kMostTerms || system.unknowns.size() >= kMostUnknowns) return std::nullopt;
    system.unknowns.push_back(unknown_of(problem, rows, x));
    system.contradictory |= system.unknowns.back().choices.empty();
    progress.spend(problem.size(x) * (200 + 50 * rows.size()));
  }
  return system;
}

EqualitySystem::Statistics EqualitySystem::statistics() const {
  const int m = targets.size();
  Statistics statistics;
  std::vector<double> distance(targets.begin(), targets.end());
  std::vector<std::vector<double>> covariance(m, std::vector<double>(m));
  for (const Unknown& unknown : unknowns) {
    const double count = unknown.choices.size();
    statistics.log_choices += std::log(count);
    std::vector<double> mean(m);
    for (const Choice& choice : unknown.choices) {
      for (int r = 0; r < m; ++r) mean[r] += choice.terms[r] / count;
    }
    for (int r = 0; r < m; ++r) {
      distance[r] -= mean[r];
      for (const Choice& choice : unknown.choices) {
        const double share = (choice.terms[r] - mean[r]) / count;
        if (share == 0) continue;
        for (int s = r; s < m; ++s) covariance[r][s] += share * (choice.terms[s] - mean[s]);
      }
    }
  }
  std::vector<double> variance(m);
  for (int r = 0; r < m; ++r) variance[r] = covariance[r][r];

  // Each equality in turn, given those before it.
  statistics.log_solutions = statistics.log_choices;
  for (int r = 0; r < m; ++r) {
    const double pivot = covariance[r][r];
    if (pivot <= 1e-10 * variance[r] + 1e-10) continue;
    ++statistics.rank;
    statistics.log_spread += std::log(pivot) / 2;
    statistics.log_solutions -= std::max(0.0, std::log(2 * std::numbers::pi * pivot) / 2) +
                                distance[r] * distance[r] / (2 * pivot);
    for (int s = r + 1; s < m; ++s) {
      const double ratio = covariance[r][s] / pivot;
      distance[s] -= ratio * distance[r];
      for (int t = s; t < m; ++t) covariance[s][t] -= ratio * covariance[r][t];
    }
  }
  return statistics;
}

}  // namespace berge::equalities
