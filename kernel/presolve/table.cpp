#include "presolve/table.hpp"

namespace berge::presolve {
namespace {

constexpr std::size_t kInnerCells = 256;

std::vector<int> without(std::vector<int> items, int position) {
  items.erase(items.begin() + position);
  return items;
}

// Puts one more position in front of those that `offsets` lists.
void prepend(std::vector<std::size_t>& offsets, int size, std::size_t stride) {
  const std::size_t count = offsets.size();
  offsets.resize(count * size);
  for (std::size_t k = count; k < offsets.size(); ++k) offsets[k] = offsets[k - count] + stride;
}

}  // namespace

Offsets::Offsets(const Table& table, std::span<const int> scope, std::span<const int> sizes) {
  int i = scope.size() - 1;
  for (; i >= 0 && inner.size() < kInnerCells / 4; --i) {
    if (inner.size() > 8 && inner.size() * sizes[i] > kInnerCells) break;
    prepend(inner, sizes[i], table.stride(scope[i]));
  }
  for (; i >= 0; --i) prepend(outer, sizes[i], table.stride(scope[i]));
}

Table::Table(std::shared_ptr<const DenseTable> original) : original_(std::move(original)) {}

Table::Table(std::vector<int> scope, std::vector<int> sizes, std::vector<Cost> costs)
    : scope_(std::move(scope)), sizes_(std::move(sizes)), costs_(std::move(costs)) {}

int Table::position(int variable) const {
  const auto found = std::ranges::find(scope(), variable);
  return found == scope().end() ? -1 : found - scope().begin();
}

Axis Table::axis(int position) const {
  Axis axis{1, sizes()[position], 1};
  for (int i = 0; i < position; ++i) axis.outer *= sizes()[i];
  for (int i = position + 1; i < arity(); ++i) axis.inner *= sizes()[i];
  return axis;
}

std::size_t Table::stride(int variable) const {
  const int i = position(variable);
  return i < 0 ? 0 : axis(i).inner;
}

Table Table::restricted(int variable, std::span<const int> values) const {
  const int i = position(variable);
  const Axis along = axis(i);
  std::vector<Cost> kept(along.outer * values.size() * along.inner);
  Cost* to = kept.data();
  for (std::size_t run = 0; run < along.outer; ++run) {
    for (int a : values) {
      const Cost* row = &costs()[along.row(run, a)];
      for (std::size_t k = 0; k < along.inner; ++k) *to++ = row[k];
    }
  }
  if (values.size() == 1) return {without(scope(), i), without(sizes(), i), std::move(kept)};
  std::vector<int> fewer = sizes();
  fewer[i] = values.size();
  return {scope(), std::move(fewer), std::move(kept)};
}

Table Table::substituted(int x, int y, std::span<const int> image) const {
  std::vector<int> rest = scope(), rest_sizes = sizes();
  for (int variable : {x, y}) {
    const int i = std::ranges::find(rest, variable) - rest.begin();
    if (i < rest.size()) rest = without(rest, i), rest_sizes = without(rest_sizes, i);
  }
  const Offsets offsets(*this, rest, rest_sizes);
  const std::size_t x_stride = stride(x), y_stride = stride(y);
  std::vector<Cost> result;
  result.reserve(image.size() * offsets.outer.size() * offsets.inner.size());
  for (int b = 0; b < image.size(); ++b) {
    const Cost* slice = &costs()[image[b] * x_stride + b * y_stride];
    for (std::size_t outer : offsets.outer) {
      for (std::size_t inner : offsets.inner) result.push_back(slice[outer + inner]);
    }
  }
  rest.insert(rest.begin(), y);
  rest_sizes.insert(rest_sizes.begin(), image.size());
  return {std::move(rest), std::move(rest_sizes), std::move(result)};
}

Table Table::minimised(int position) const {
  const Axis along = axis(position);
  std::vector<Cost> least(along.outer * along.inner, kForbidden);
  for (std::size_t run = 0; run < along.outer; ++run) {
    Cost* to = &least[run * along.inner];
    for (int a = 0; a < along.size; ++a) {
      const Cost* row = &costs()[along.row(run, a)];
      for (std::size_t k = 0; k < along.inner; ++k) to[k] = std::min(to[k], row[k]);
    }
  }
  return {without(scope(), position), without(sizes(), position), std::move(least)};
}

void Table::add(const Table& other, Cost top) {
  if (original_) *this = Table(scope(), sizes(), costs());
  const Offsets offsets(other, scope_, sizes_);
  Cost* cell = costs_.data();
  for (std::size_t outer : offsets.outer) {
    const Cost* block = &other.costs()[outer];
    for (std::size_t inner : offsets.inner) *cell = capped(*cell + block[inner], top), ++cell;
  }
}

std::shared_ptr<const Factor> Table::factor(std::vector<int> scope) const {
  if (original_ && scope == original_->scope()) return original_;
  auto cells = original_ ? std::shared_ptr<const Cells>(original_, &original_->cells())
                         : std::make_shared<Cells>(sizes_, costs_);
  return std::make_shared<DenseTable>(std::move(scope), std::move(cells));
}

}  // namespace berge::presolve
