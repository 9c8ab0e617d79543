#include "flows/graph.hpp"

#include <numeric>
#include <stdexcept>

namespace berge {

FlowGraph::FlowGraph(std::vector<int> supplies, std::vector<FlowArc> arcs,
                     std::vector<int> first_arc)
    : supplies_(std::move(supplies)),
      arcs_(std::move(arcs)),
      first_arc_(std::move(first_arc)),
      leaving_(index(&FlowArc::tail, &FlowArc::head)),
      entering_(index(&FlowArc::head, &FlowArc::tail)) {
  if (std::accumulate(supplies_.begin(), supplies_.end(), std::int64_t{0}) != 0) {
    throw std::invalid_argument("the supplies do not match the demands");
  }
}

FlowGraph::Links FlowGraph::index(int FlowArc::* here, int FlowArc::* there) const {
  Links result{std::vector<int>(nodes() + 1, 0), std::vector<Link>(arcs_.size())};
  for (const FlowArc& arc : arcs_) {
    if (arc.*here < 0 || arc.*here >= nodes() || arc.cost < 0) {
      throw std::invalid_argument("an arc is out of range");
    }
    ++result.first[arc.*here];
  }
  std::partial_sum(result.first.begin(), result.first.end(), result.first.begin());
  for (int k = arcs_.size(); k-- > 0;) {
    result.links[--result.first[arcs_[k].*here]] = {k, arcs_[k].*there};
  }
  return result;
}

}  // namespace berge
