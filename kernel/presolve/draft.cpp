#include "presolve/draft.hpp"

#include <utility>

namespace berge::presolve {

Draft::Draft(const Problem& problem, Progress& progress)
    : problem_(problem),
      progress_(progress),
      constant_(problem.constant()),
      state_(problem.variables(), State::kFree),
      tables_of_(problem.variables()),
      lists_taken_(problem.variables(), false),
      is_touched_(problem.variables(), false),
      lifting_(problem.variables()) {
  if (progress.has_solution()) followed_[0] = progress.solution();
  if (const int* witness = progress.witness()) {
    followed_[1].emplace(witness, witness + problem.variables());
  }
  const auto pin = [&](int x) {
    state_[x] = State::kPinned;
    last_pinned_ = std::max(last_pinned_, x);
  };
  for (int x = 0; x < problem.variables(); ++x) {
    unary_.emplace_back(problem.unary(x).begin(), problem.unary(x).end());
    if (size(x) > kLargestDomain) pin(x);
    touch(x);
  }
  tables_.reserve(problem.factors().size());
  for (const auto& factor : problem.factors()) {
    if (auto table = std::dynamic_pointer_cast<const DenseTable>(factor)) {
      add(Table(std::move(table)));
    } else {
      others_.push_back(factor);
      for (int x : factor->scope()) pin(x);
    }
  }
}

const std::vector<int>& Draft::tables_of(int x) {
  if (std::exchange(lists_taken_[x], false)) {
    progress_.spend(4 * tables_of_[x].size());
    std::erase_if(tables_of_[x], [&](int t) { return tables_[t].arity() == 0; });
  }
  return tables_of_[x];
}

std::vector<int> Draft::neighbours(int x) {
  std::vector<int> found;
  for (int t : tables_of(x)) {
    for (int y : tables_[t].scope()) {
      if (y != x) found.push_back(y);
    }
  }
  progress_.spend(50 + 20 * found.size());
  std::ranges::sort(found);
  found.erase(std::unique(found.begin(), found.end()), found.end());
  return found;
}

void Draft::add(Table table) {
  progress_.spend(100);
  for (int x : table.scope()) touch(x);
  if (table.arity() == 0) {
    constant_ = capped(constant_ + table.costs()[0], top());
  } else if (table.arity() == 1) {
    auto& unary = unary_[table.scope()[0]];
    for (int a = 0; a < unary.size(); ++a) unary[a] = capped(unary[a] + table.costs()[a], top());
  } else {
    for (int x : table.scope()) tables_of_[x].push_back(tables_.size());
    tables_.push_back(std::move(table));
  }
}

Table Draft::take(int t) {
  changed_ = true;
  for (int x : tables_[t].scope()) lists_taken_[x] = true, touch(x);
  progress_.spend(200 + 2 * tables_[t].cells());
  return std::exchange(tables_[t], {});
}

void Draft::merge(int guest, int host) {
  tables_[host].add(take(guest), top());
  for (int x : tables_[host].scope()) touch(x);
  progress_.spend(200 + 2 * tables_[host].cells());
}

void Draft::narrow(int x, std::span<const int> image) {
  std::vector<int> values, number(size(x), 0);
  std::vector<Cost> unary;
  for (int a = 0; a < size(x); ++a) {
    if (image[a] != a) continue;
    number[a] = values.size();
    values.push_back(a);
    unary.push_back(unary_[x][a]);
  }
  if (values.empty()) return forbid();
  for (auto& solution : followed_) {
    if (!solution) continue;
    int& value = (*solution)[x];
    Progress::audit(image[value] >= 0, "presolve");
    value = number[image[value]];
  }
  unary_[x] = std::move(unary);
  changed_ = true;
  if (values.size() == 1) {
    for (int t : std::vector(tables_of(x))) add(take(t).restricted(x, values));
    add({{}, {}, unary_[x]});
    return retire({x, {}, {}, {static_cast<Choice>(values[0])}});
  }
  for (int t : tables_of(x)) {
    progress_.spend(200 + tables_[t].cells());
    tables_[t] = tables_[t].restricted(x, values);
    for (int y : tables_[t].scope()) touch(y);
  }
  lifting_.record({x, {x}, {size(x)}, {values.begin(), values.end()}});
}

void Draft::retire(Lifting::Step step) {
  const int x = step.variable;
  state_[x] = State::kEliminated;
  unary_[x].assign(1, 0);
  for (auto& solution : followed_) {
    if (solution) (*solution)[x] = 0;
  }
  lifting_.record(std::move(step));
  changed_ = true;
}

void Draft::touch(int x) {
  if (!std::exchange(is_touched_[x], true)) touched_.push_back(x);
}

std::vector<int> Draft::take_touched() {
  for (int x : touched_) is_touched_[x] = false;
  return std::exchange(touched_, {});
}

// An eliminated variable that precedes a pinned one stays, with a single value, to hold its place.
std::vector<int> Draft::kept() const {
  std::vector<int> kept;
  for (int x = 0; x < variables(); ++x) {
    if (x < last_pinned_ || state_[x] != State::kEliminated) kept.push_back(x);
  }
  return kept;
}

Problem Draft::reduced(std::span<const int> kept) const {
  std::vector<int> number(variables(), -1), sizes, order;
  for (int x : kept) number[x] = sizes.size(), sizes.push_back(size(x));
  Problem reduced(std::move(sizes), top(), problem_.unit());
  reduced.add_constant(constant_);
  for (int x : kept) reduced.add_unary(number[x], unary_[x]);
  for (const auto& factor : others_) reduced.add_factor(factor);
  for (const Table& table : tables_) {
    if (table.arity() == 0) continue;
    std::vector<int> scope = table.scope();
    for (int& x : scope) x = number[x];
    reduced.add_factor(table.factor(std::move(scope)));
    progress_.spend(200 + 2 * table.cells());
  }
  for (int x : problem_.order()) {
    if (number[x] >= 0) order.push_back(number[x]);
  }
  reduced.set_order(std::move(order));
  reduced.set_first_auxiliary(std::ranges::lower_bound(kept, problem_.first_auxiliary()) -
                              kept.begin());
  return reduced;
}

}  // namespace berge::presolve
