#include "text/table_runs.hpp"

#include <algorithm>

#include "text/rows.hpp"

namespace berge {
namespace {

constexpr Token kLargestArity = 8;

}  // namespace

bool TableRuns::Seen::operator==(const Seen& other) const {
  return shape == other.shape && std::ranges::equal(body, other.body);
}

std::size_t TableRuns::Hash::operator()(const Seen& seen) const {
  std::uint64_t hash = 0;
  for (auto part : {std::span<const Token>(seen.shape), seen.body}) {
    for (Token token : part) hash = (hash + token) * 0x9E3779B97F4A7C15;
  }
  return hash ^ hash >> 32;
}

TableRuns::Run TableRuns::read(std::size_t at, std::size_t most) {
  Run run{std::min(at, tokens_.size()), {}, {}, {}};
  while (run.scopes.size() < most && read_one(run)) {
  }
  return run;
}

bool TableRuns::read_one(Run& run) {
  const auto rest = tokens_.subspan(run.end);
  const Token arity = rest.empty() ? 0 : rest[0];
  if (arity < 1 || arity > kLargestArity || std::ssize(rest) < arity + 3) return false;

  std::vector<int> scope(arity, -1);
  Rows rows{{}, std::vector<Token>(arity), top_};
  for (int k = 0; k < arity; ++k) {
    const Token x = rest[1 + k];
    if (x < 0 || x >= std::ssize(sizes_) || std::ranges::count(scope, x)) return false;
    scope[k] = static_cast<int>(x);
    rows.sizes[k] = sizes_[x];
  }
  const auto body = rest.subspan(1 + arity);
  const Token default_cost = body[0], count = body[1];
  if (default_cost < 0 || count < 0 || count > (std::ssize(body) - 2) / (arity + 1)) return false;
  rows.tokens = body.subspan(2, count * (arity + 1));
  if (!rows.suit_an_array() || rows.first_fault()) return false;

  const Seen seen{rows.sizes, body.first(2 + rows.tokens.size())};
  const auto [entry, is_new] = numbers_.try_emplace(seen, static_cast<int>(numbers_.size()));
  if (is_new) {
    const auto cells = rows.dense(default_cost);
    run.new_cells.insert(run.new_cells.end(), cells.begin(), cells.end());
  }
  run.end += 1 + arity + seen.body.size();
  run.scopes.push_back(std::move(scope));
  run.numbers.push_back(entry->second);
  return true;
}

}  // namespace berge
