#include "factors/bundles.hpp"

#include <numeric>

namespace berge {

void Bundler::run(const Layer& layer, BundledLayer& out) {
  sort_by_target(layer);
  out.bundles.clear(), out.edges.clear(), out.first_edge.assign(1, 0);
  known_.clear();
  for (auto arc = arcs_.begin(); int end : ends_) {
    const auto last = arcs_.begin() + end;
    std::sort(arc, last, [](const Transition& s, const Transition& t) {
      return s.source != t.source ? s.source < t.source : s.value < t.value;
    });
    while (arc != last) {
      const int source = arc->source;
      Cost least = kForbidden;
      for (bundle_.clear(); arc != last && arc->source == source; ++arc) {
        bundle_.emplace_back(arc->value, arc->cost);
        least = std::min(least, arc->cost);
      }
      for (auto& [value, cost] : bundle_) cost -= least;
      out.edges.push_back({source, number(out.bundles), least});
    }
    out.first_edge.push_back(out.edges.size());
  }
}

void Bundler::sort_by_target(const Layer& layer) {
  ends_.assign(layer.targets(), 0);
  for (const Arc& arc : layer.arcs()) ++ends_[arc.target];
  std::exclusive_scan(ends_.begin(), ends_.end(), ends_.begin(), 0);
  arcs_.resize(layer.arcs().size());
  for (int a = 0; a < layer.size(); ++a) {
    for (const Arc& arc : layer.arcs(a)) {
      arcs_[ends_[arc.target]++] = {arc.source, a, arc.target, arc.cost};
    }
  }
}

// Most layers have a handful of bundles, which a scan finds faster than a hash table.
int Bundler::number(std::vector<BundledLayer::Bundle>& bundles) {
  constexpr int kScanned = 4;
  for (int b = 0; b < std::min<int>(kScanned, bundles.size()); ++b) {
    if (bundles[b] == bundle_) return b;
  }
  if (bundles.size() >= kScanned) {
    std::uint64_t hash = 0;
    for (const auto& [value, cost] : bundle_) hash = (hash * 8191 + value + 1) * 524287 + cost;
    const int b = known_.try_emplace(hash, bundles.size()).first->second;
    if (b < bundles.size() && bundles[b] == bundle_) return b;
  }
  bundles.push_back(bundle_);
  return bundles.size() - 1;
}

}  // namespace berge
