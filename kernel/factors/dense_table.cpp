#include "factors/dense_table.hpp"

#include <stdexcept>

#include "core/simd.hpp"
#include "factors/chain.hpp"

namespace berge {
namespace {

// Below this length, calling a vectorised loop costs more than it saves.
constexpr int kVectorLength = 12;

BERGE_VECTORISED Cost least_sum(const Cost* row, const Cost* weights, int size) {
  Cost best = 2 * kForbidden;
  for (int b = 0; b < size; ++b) best = std::min(best, row[b] + weights[b]);
  return best;
}

}  // namespace

int best_index(const Cost* row, const Cost* weights, int size) {
  int index = 0;
  if (size >= kVectorLength) {
    const Cost best = least_sum(row, weights, size);
    while (row[index] + weights[index] != best) ++index;
    return index;
  }
  Cost best = row[0] + weights[0];
  for (int b = 1; b < size; ++b) {
    const Cost total = row[b] + weights[b];
    index = total < best ? b : index;
    best = std::min(best, total);
  }
  return index;
}

namespace {

class BinaryMarginals final : public Marginals {
 public:
  explicit BinaryMarginals(const DenseTable& table)
      : Marginals(table), cells_(table.cells()), support_(table.slots(), 0) {}

  std::int64_t least(int position, Cost floor, Cost* out) override {
    const int size = factor_.size(position), width = factor_.size(1 - position);
    const Cost* own = weights(position);
    const Cost* other = weights(1 - position);
    const Cost* row = position == 0 ? cells_.costs.data() : cells_.transposed.data();
    int* support = &support_[factor_.first_slot(position)];
    std::int64_t work = 2 * size + 8;
    for (int a = 0; a < size; ++a, row += width) {
      if (is_forbidden(own[a])) {
        out[a] = kForbidden;
      } else if (own[a] + row[support[a]] + other[support[a]] == floor) {
        out[a] = floor;
      } else {
        const int b = support[a] = best_index(row, other, width);
        out[a] = saturate(own[a] + row[b] + other[b]);
        work += width + 8;
      }
    }
    return work;
  }

  std::int64_t keep_supported(int position, Cost floor, std::vector<int>& values, Cost*) override {
    const int width = factor_.size(1 - position);
    const Cost* other = weights(1 - position);
    const Cost* rows = position == 0 ? cells_.costs.data() : cells_.transposed.data();
    std::int64_t work = 8;
    std::erase_if(values, [&](int a) {
      const Cost* row = rows + static_cast<std::size_t>(a) * width;
      int& b = support_[factor_.first_slot(position) + a];
      if (weights(position)[a] + row[b] + other[b] == floor) return false;
      b = best_index(row, other, width);
      work += width + 8;
      return weights(position)[a] + row[b] + other[b] > floor;
    });
    return work;
  }

 private:
  const Cells& cells_;
  std::vector<int> support_;
};

class DenseMarginals final : public Marginals {
 public:
  explicit DenseMarginals(const DenseTable& table)
      : Marginals(table),
        cells_(table.cells()),
        arity_(table.arity()),
        supports_(static_cast<std::size_t>(table.slots()) * arity_, 0),
        tuple_(arity_) {}

  std::int64_t least(int position, Cost floor, Cost* out) override {
    fixed_ = position;
    floor_ = floor;
    work_ = 8;
    for (int a = 0; a < factor_.size(position); ++a) {
      out[a] = weights(position)[a];
      if (is_forbidden(out[a])) continue;
      support_ = &supports_[static_cast<std::size_t>(factor_.first_slot(position) + a) * arity_];
      support_[position] = tuple_[position] = a;
      best_ = total(support_);
      if (best_ > floor) scan(0, a * cells_.strides[position], out[a]);
      out[a] = saturate(best_);
    }
    return work_;
  }

 private:
  Cost total(const int* tuple) {
    std::size_t cell = 0;
    Cost sum = 0;
    for (int i = 0; i < arity_; ++i) {
      cell += tuple[i] * cells_.strides[i];
      sum = std::min(sum + weights(i)[tuple[i]], kForbidden);
    }
    work_ += 2 * arity_;
    return sum + cells_.costs[cell];
  }

  // Tries every live completion of the tuple from position i on.
  void scan(int i, std::size_t cell, Cost sum) {
    if (i == fixed_) ++i;
    if (i == arity_) return;
    const bool innermost = i + 1 + (i + 1 == fixed_) == arity_;
    const Cost* weight = weights(i);
    const std::size_t stride = cells_.strides[i];
    const int size = factor_.size(i);
    work_ += size + 4;
    for (int b = 0; b < size && best_ > floor_; ++b, cell += stride) {
      if (is_forbidden(weight[b])) continue;
      tuple_[i] = b;
      if (!innermost) {
        scan(i + 1, cell, std::min(sum + weight[b], kForbidden));
      } else if (sum + weight[b] + cells_.costs[cell] < best_) {
        best_ = sum + weight[b] + cells_.costs[cell];
        std::ranges::copy(tuple_, support_);
      }
    }
  }

  const Cells& cells_;
  int arity_;
  std::vector<int> supports_;
  // The scan in progress.
  std::vector<int> tuple_;
  int fixed_ = 0;
  int* support_ = nullptr;
  Cost floor_ = 0;
  Cost best_ = 0;
  std::int64_t work_ = 0;
};

}  // namespace

Cells::Cells(std::vector<int> sizes_, std::vector<Cost> costs_)
    : sizes(std::move(sizes_)), strides(sizes.size()), costs(std::move(costs_)) {
  std::size_t cells = 1;
  for (int i = sizes.size() - 1; i >= 0; --i) strides[i] = cells, cells *= sizes[i];
  if (cells != costs.size()) throw std::invalid_argument("one cost is needed a tuple");
  if (sizes.size() != 2) return;
  transposed.reserve(cells);
  for (int b = 0; b < sizes[1]; ++b) {
    for (int a = 0; a < sizes[0]; ++a) transposed.push_back(costs[a * strides[0] + b]);
  }
}

Cost DenseTable::cost(std::span<const int> assignment) const {
  std::size_t cell = 0;
  for (int i = 0; i < arity(); ++i) cell += assignment[scope()[i]] * cells_->strides[i];
  return cells_->costs[cell];
}

std::unique_ptr<Marginals> DenseTable::marginals() const {
  if (arity() == 2) return std::make_unique<BinaryMarginals>(*this);
  return std::make_unique<DenseMarginals>(*this);
}

// The tree of the prefixes that have an allowed completion, with the costs on its last arcs.
std::shared_ptr<const Chain> DenseTable::as_chain(std::int64_t max_arcs) const {
  const auto& costs = cells_->costs;
  Chain::Layers layers;
  std::vector<std::size_t> prefixes{0}, longer;
  std::vector<Transition> arcs;
  for (int i = 0; i < arity(); ++i) {
    const bool last = i == arity() - 1;
    const std::size_t stride = cells_->strides[i];
    arcs.clear();
    longer.clear();
    for (int q = 0; q < prefixes.size(); ++q) {
      for (int a = 0; a < size(i); ++a) {
        const std::size_t cell = prefixes[q] + a * stride;
        if (std::ranges::all_of(std::span(costs).subspan(cell, stride), is_forbidden)) continue;
        if (--max_arcs < 0) return nullptr;
        arcs.push_back({q, a, last ? 0 : static_cast<int>(longer.size()), last ? costs[cell] : 0});
        longer.push_back(cell);
      }
    }
    layers.push_back(
        std::make_shared<Layer>(prefixes.size(), size(i), last ? 1 : longer.size(), arcs));
    prefixes.swap(longer);
  }
  return std::make_shared<Chain>(scope(), std::move(layers));
}

}  // namespace berge
