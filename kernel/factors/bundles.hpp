#pragma once

#include <unordered_map>
#include <utility>
#include <vector>

#include "factors/chain.hpp"

namespace berge {

// A layer with its parallel arcs bundled. Equal bundles are stored once, and so minimised once: in
// a Hamming relaxation, say, there is one for each symbol, however many states there are.
struct BundledLayer {
  struct Edge {
    int source;
    int bundle;
    Cost cost;
  };
  using Bundle = std::vector<std::pair<int, Cost>>;  // values, and costs above the least

  std::vector<Bundle> bundles;
  std::vector<int> first_edge;  // of each target
  std::vector<Edge> edges;
};

class Bundler {
 public:
  void run(const Layer& layer, BundledLayer& out);

 private:
  void sort_by_target(const Layer& layer);
  int number(std::vector<BundledLayer::Bundle>& bundles);

  std::vector<int> ends_;
  std::vector<Transition> arcs_;
  BundledLayer::Bundle bundle_;
  std::unordered_map<std::uint64_t, int> known_;
};

}  // namespace berge
