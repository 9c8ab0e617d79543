#include "factors/difference.hpp"

#include <stdexcept>

#include "factors/unroll.hpp"

namespace berge {
namespace {

class DifferenceMarginals final : public Marginals {
 public:
  explicit DifferenceMarginals(const Difference& factor)
      : Marginals(factor), difference_(factor), queue_(std::max(factor.size(0), factor.size(1))) {}

  std::int64_t least(int position, Cost, Cost* out) override {
    const int other = 1 - position, size = factor_.size(position);
    const Cost* theirs = weights(other);
    const int free = difference_.exempt(other);
    std::fill_n(out, size, free < 0 ? kForbidden : theirs[free]);
    for (const Band& band : difference_.bands()) {
      slide(position, position == 0 ? band : band.mirrored(), out);
    }
    if (const int own = difference_.exempt(position); own >= 0) {
      out[own] = *std::min_element(theirs, theirs + factor_.size(other));
    }
    for (int a = 0; a < size; ++a) out[a] = add(out[a], weights(position)[a]);
    return factor_.slots() * (1 + 2 * std::ssize(difference_.bands()));
  }

 private:
  // Lowers out[a] to the cheapest partner within the band. A step changes the price of every
  // partner alike, so one that is dearer than a later one is never needed again.
  void slide(int position, const Band& band, Cost* out) {
    const int other = 1 - position;
    const Cost* theirs = weights(other);
    const std::vector<int>& partners = difference_.sorted(other);
    auto next = partners.begin();
    int front = 0, back = 0;
    for (int a : difference_.sorted(position)) {
      if (is_forbidden(weights(position)[a])) continue;
      const Sum point = difference_.point(position, a);
      const auto gap = [&](int b) { return point - difference_.point(other, b); };
      const auto total = [&](int b) { return theirs[b] + band.price(gap(b)); };
      while (front < back && gap(queue_[front]) > band.high) ++front;
      for (; next != partners.end() && gap(*next) >= band.low; ++next) {
        if (gap(*next) > band.high || is_forbidden(theirs[*next])) continue;
        while (front < back && total(queue_[back - 1]) >= total(*next)) --back;
        queue_[back++] = *next;
      }
      if (front < back) out[a] = std::min(out[a], total(queue_[front]));
    }
  }

  const Difference& difference_;
  std::vector<int> queue_;
};

}  // namespace

Difference::Difference(std::vector<int> scope, std::span<const int> sizes, std::vector<Sum> points,
                       std::array<int, 2> exempt, std::span<const Band> bands, Cost top)
    : Factor(std::move(scope), sizes), points_(std::move(points)), exempt_(exempt) {
  if (arity() != 2 || std::ssize(points_) != slots() || exempt[0] >= size(0) ||
      exempt[1] >= size(1)) {
    throw std::invalid_argument("a difference has two variables, and one point a value");
  }
  for (int i = 0; i < 2; ++i) {
    for (int a = 0; a < size(i); ++a) {
      if (a != exempt[i]) sorted_[i].push_back(a);
    }
    std::ranges::stable_sort(sorted_[i], {}, [&](int a) { return point(i, a); });
  }
  // Cut where the price reaches the top, so that no product overflows.
  for (Band band : bands) {
    if (band.cost >= top) continue;
    const Sum width = band.high - band.low;
    const Sum kept = band.rate ? std::min(width, (top - 1 - band.cost) / band.rate) : width;
    if (band.falling) {
      band.low = band.high - kept;
    } else {
      band.high = band.low + kept;
    }
    bands_.push_back(band);
  }
}

Cost Difference::price(int a, int b) const {
  if (a == exempt_[0] || b == exempt_[1]) return 0;
  const Sum gap = point(0, a) - point(1, b);
  Cost least = kForbidden;
  for (const Band& band : bands_) {
    if (band.low <= gap && gap <= band.high) least = std::min(least, band.price(gap));
  }
  return least;
}

std::unique_ptr<Marginals> Difference::marginals() const {
  return std::make_unique<DifferenceMarginals>(*this);
}

std::shared_ptr<const Chain> Difference::as_chain(std::int64_t max_arcs) const {
  // Past this size the chain would be the quadratic table that the factor is there to avoid.
  constexpr std::int64_t kMostArcs = 1 << 16;
  if (std::int64_t{size(0)} * (size(1) + 1) > std::min(max_arcs, kMostArcs)) return nullptr;
  std::vector<Transition> first, second;
  for (int a = 0; a < size(0); ++a) {
    first.push_back({0, a, a, 0});
    for (int b = 0; b < size(1); ++b) second.push_back({a, b, 0, price(a, b)});
  }
  const Transitions remember(1, size(0), first), compare(size(0), 1, second);
  const std::array<Cost, 1> free{0};
  return unroll(scope(), std::array{size(0), size(1)}, free, std::array{&remember, &compare}, free);
}

}  // namespace berge
