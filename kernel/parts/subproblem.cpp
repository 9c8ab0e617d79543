#include "parts/subproblem.hpp"

#include <unordered_map>
#include <utility>

#include "core/engine.hpp"
#include "factors/dense_table.hpp"

namespace berge::parts {
namespace {

Problem induced(const Problem& whole, std::span<const int> variables, Progress& progress) {
  std::unordered_map<int, int> number;
  std::vector<int> sizes;
  for (int x : variables) number[x] = sizes.size(), sizes.push_back(whole.size(x));
  Problem part(std::move(sizes), whole.top(), whole.unit());
  for (int x : variables) {
    part.add_unary(number[x], whole.unary(x));
    for (const auto [f, position] : whole.occurrences(x)) {
      const auto& table = static_cast<const DenseTable&>(whole.factor(f));
      const auto is_inside = [&](int y) { return number.contains(y); };
      if (position > 0 || !std::ranges::all_of(table.scope(), is_inside)) continue;
      std::vector<int> scope = table.scope();
      for (int& y : scope) y = number[y];
      const std::shared_ptr<const Cells> cells(whole.factors()[f], &table.cells());
      part.add_factor(std::make_shared<DenseTable>(std::move(scope), cells));
    }
    progress.spend(500 + 200 * whole.occurrences(x).size());
  }
  return part;
}

}  // namespace

Subproblem::Subproblem(const Problem& whole, std::span<const int> variables, std::vector<int> first,
                       Cost floor, const Options& options, Progress& outer)
    : options_(options),
      outer_(outer),
      problem_(induced(whole, variables, outer)),
      progress_(problem_, {}),
      first_(std::move(first)),
      floor_(floor) {
  progress_.set_link(this);
}

bool Subproblem::solve(std::int64_t work) {
  try {
    if (!search_) begin();
    search_->run(kForever, progress_.work() + work);
    if (search_->exhausted()) progress_.raise_lower(kForbidden);
  } catch (const Stopped&) {
    if (progress_.lower() < progress_.upper()) throw;  // it came from the outer Progress
  }
  poll();
  return progress_.lower() >= progress_.upper();
}

// Often some value of the new variable costs nothing, and there is nothing to search.
void Subproblem::begin() {
  progress_.raise_lower(floor_);
  first_.push_back(0);
  for (int& a = first_.back(); a < problem_.sizes().back(); ++a) progress_.offer(first_);
  search_.emplace(problem_, progress_, Level::kExistential, options_.seed);
  progress_.spend(2000 * problem_.factors().size());
  search_->adapt(options_);
  search_->start({}, 0);
}

void Subproblem::poll() {
  const std::int64_t before = std::exchange(passed_on_, progress_.work());
  outer_.spend(passed_on_ - before);
}

}  // namespace berge::parts
