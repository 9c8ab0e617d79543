#include "learning/blame.hpp"

namespace berge::learning {
namespace {

// With terms multiplied by `sign`, keeps the least live sum above `most` if it is there.
void acquit_side(const Linear& linear, Sum sign, Sum most, std::span<Slot> slots) {
  const auto least = [&](int i, Slot also) {
    Sum best = kMaxSum;
    for (int slot = linear.first_slot(i); slot < linear.first_slot(i + 1); ++slot) {
      if (slots[slot] != Slot::kLive && slots[slot] != also) continue;
      best = std::min(best, sign * linear.terms()[slot]);
    }
    return best;
  };
  Sum excess = -most - 1;
  for (int i = 0; i < linear.arity(); ++i) {
    if (least(i, Slot::kLive) == kMaxSum) return;
    excess += least(i, Slot::kLive);
  }
  for (int i = 0; i < linear.arity() && excess >= 0; ++i) {
    Sum floor = least(i, Slot::kLive);
    const Sum drop = floor - least(i, Slot::kBlamed);
    if (drop <= excess) excess -= drop, floor -= drop;
    for (int slot = linear.first_slot(i); slot < linear.first_slot(i + 1); ++slot) {
      if (slots[slot] == Slot::kBlamed && sign * linear.terms()[slot] >= floor) {
        slots[slot] = Slot::kLive;
      }
    }
  }
}

}  // namespace

// Suffixes are priced on the live values. Prefixes then take in, layer by layer, each blamed value
// that joins no prefix to a suffix below the limit.
std::int64_t acquit(const Chain& chain, Cost limit, std::span<Slot> slots) {
  std::vector<std::size_t> first{0, 1};
  for (const auto& layer : chain.layers()) first.push_back(first.back() + layer->targets());
  std::vector<Cost> suffixes(first.back(), limit);
  if (first.back() > first[chain.arity()]) suffixes.back() = 0;
  for (int i = chain.arity() - 1; i > 0; --i) {
    Cost* from = suffixes.data() + first[i];
    const Cost* to = suffixes.data() + first[i + 1];
    for (int a = 0; a < chain.size(i); ++a) {
      if (slots[chain.first_slot(i) + a] != Slot::kLive) continue;
      for (const Arc& arc : chain.layer(i).arcs(a)) {
        from[arc.source] = std::min(from[arc.source], arc.cost + to[arc.target]);
      }
    }
  }

  std::vector<Cost> prefixes{0}, longer;
  for (int i = 0; i < chain.arity(); ++i) {
    const Cost* suffix = suffixes.data() + first[i + 1];
    const auto is_cheap = [&](const Arc& arc) {
      return prefixes[arc.source] + arc.cost + suffix[arc.target] < limit;
    };
    longer.assign(chain.layer(i).targets(), limit);
    for (int a = 0; a < chain.size(i); ++a) {
      const auto arcs = chain.layer(i).arcs(a);
      Slot& slot = slots[chain.first_slot(i) + a];
      if (slot == Slot::kBlamed && std::ranges::none_of(arcs, is_cheap)) slot = Slot::kLive;
      if (slot != Slot::kLive) continue;
      for (const Arc& arc : arcs) {
        longer[arc.target] = std::min(longer[arc.target], prefixes[arc.source] + arc.cost);
      }
    }
    prefixes.swap(longer);
  }
  return 200 + 3 * chain.arcs() + 20 * chain.slots();
}

std::int64_t acquit(const Linear& linear, Cost limit, std::span<Slot> slots) {
  if (limit > 0) {
    const SumRange affordable = linear.penalty().within(limit - 1);
    acquit_side(linear, 1, affordable.high, slots);
    acquit_side(linear, -1, -affordable.low, slots);
  }
  return 20 * linear.slots();
}

}  // namespace berge::learning
