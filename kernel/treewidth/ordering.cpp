#include "treewidth/ordering.hpp"

#include <cmath>
#include <iterator>
#include <queue>
#include <tuple>

namespace berge::treewidth {
namespace {

constexpr std::int64_t kMostWork = 100'000'000;
constexpr int kTooWide = std::numeric_limits<int>::max();

class Eliminator {
 public:
  Eliminator(Graph graph, Greed greed, double max_width, Random& random, Progress& progress)
      : graph_(std::move(graph)),
        greed_(greed),
        max_width_(max_width),
        progress_(progress),
        score_(graph_.bits.size(), kTooWide),
        mark_(graph_.bits.size(), 0) {
    for (int x = 0; x < score_.size(); ++x) tie_.push_back(random.below(1 << 30));
  }

  std::optional<Decomposition> run() {
    const std::int64_t until = progress_.work() + kMostWork;
    Decomposition result;
    for (int x = 0; x < score_.size(); ++x) set_score(x, score(x));
    while (!queue_.empty() && progress_.work() < until) {
      const auto [score, tie, x] = queue_.top();
      queue_.pop();
      if (score != score_[x]) continue;
      const double width = separator_bits(x);
      result.order.push_back(x);
      result.width = std::max(result.width, width);
      result.tuples += std::exp2(width + graph_.bits[x]);
      eliminate(x);
    }
    if (result.order.size() < score_.size()) return std::nullopt;
    result.separators = std::move(graph_.neighbours);
    return result;
  }

 private:
  using Candidate = std::tuple<int, int, int>;  // score, tie, variable

  // Stops counting above the greatest width.
  double separator_bits(int x) const {
    double bits = 0;
    for (int y : graph_.neighbours[x]) {
      if ((bits += graph_.bits[y]) > max_width_) break;
    }
    return bits;
  }

  void mark_neighbours(int x) {
    ++stamp_;
    for (int y : graph_.neighbours[x]) mark_[y] = stamp_;
  }

  int score(int x) {
    const double bits = separator_bits(x);
    progress_.spend(60);
    if (bits > max_width_) return kTooWide;
    if (greed_ == Greed::kMinDegree) return 16 * bits;
    const int degree = graph_.neighbours[x].size();
    int missing = degree * (degree - 1);
    mark_neighbours(x);
    for (int y : graph_.neighbours[x]) {
      for (int z : graph_.neighbours[y]) missing -= mark_[z] == stamp_;
      progress_.spend(graph_.neighbours[y].size());
    }
    return missing / 2;
  }

  void set_score(int x, int score) {
    if (score != score_[x] && score != kTooWide) queue_.emplace(score, tie_[x], x);
    score_[x] = score;
  }

  // Each edge that eliminating `x` adds is one less to add for the variables next to both its ends.
  void discount_fill(int x) {
    const auto& around = graph_.neighbours[x];
    for (int y : around) {
      mark_neighbours(y);
      for (int z : around) {
        if (z <= y || mark_[z] == stamp_) continue;
        for (int w : graph_.neighbours[z]) {
          if (mark_[w] != stamp_ || score_[w] == kTooWide) continue;
          set_score(w, score_[w] - 1);
        }
        progress_.spend(3 * graph_.neighbours[z].size());
      }
    }
  }

  void eliminate(int x) {
    const auto& around = graph_.neighbours[x];
    score_[x] = kTooWide;
    for (int y : around) score_[y] = kTooWide;
    if (greed_ == Greed::kMinFill) discount_fill(x);
    for (int y : around) {
      merged_.clear();
      std::ranges::set_union(graph_.neighbours[y], around, std::back_inserter(merged_));
      std::erase_if(merged_, [&](int z) { return z == x || z == y; });
      graph_.neighbours[y] = merged_;
      progress_.spend(4 * merged_.size() + 20);
    }
    for (int y : around) set_score(y, score(y));
  }

  Graph graph_;
  Greed greed_;
  double max_width_;
  Progress& progress_;
  std::vector<int> score_;  // kTooWide also once eliminated
  std::vector<int> tie_;
  std::vector<std::int64_t> mark_;
  std::int64_t stamp_ = 0;
  std::vector<int> merged_;
  std::priority_queue<Candidate, std::vector<Candidate>, std::greater<>> queue_;
};

}  // namespace

Domains live_domains(const Problem& problem) {
  Domains domains(problem.variables());
  for (int x = 0; x < problem.variables(); ++x) {
    for (int a = 0; a < problem.size(x); ++a) {
      if (!is_forbidden(problem.unary(x)[a])) domains[x].push_back(a);
    }
    if (domains[x].empty()) domains[x].push_back(0);
  }
  return domains;
}

Graph::Graph(const Problem& problem, const Domains& domains) : neighbours(domains.size()) {
  std::vector<int> seen_from(domains.size(), -1);
  for (int x = 0; x < domains.size(); ++x) {
    bits.push_back(std::log2(domains[x].size()));
    if (domains[x].size() == 1) continue;
    for (const Occurrence& occurrence : problem.occurrences(x)) {
      for (int y : problem.factor(occurrence.factor).scope()) {
        if (y == x || domains[y].size() == 1 || seen_from[y] == x) continue;
        seen_from[y] = x;
        neighbours[y].push_back(x);
      }
    }
  }
}

std::optional<Decomposition> decompose(Graph graph, Greed greed, double max_width, Random& random,
                                       Progress& progress) {
  return Eliminator(std::move(graph), greed, max_width, random, progress).run();
}

}  // namespace berge::treewidth
