// Halves the domain of each candidate in turn, filters both sides, and takes the decision that
// shrinks both most, as cube-and-conquer does for clauses.
#include <cmath>

#include "search/depth_first.hpp"
#include "splitting/split.hpp"

namespace berge::splitting {
namespace {

// The work that goes to choosing one decision.
constexpr std::int64_t kDecisionWork = 30'000'000;

struct Prober {
  Prober(const Problem& problem, const Options& options, Progress& progress)
      : progress(progress), search(problem, progress, options.level, 0), random(options.seed) {}

  // The logarithm of the assignments that are left, scaled by the share of the gap that is.
  double difficulty() const {
    const Network& network = search.network();
    double size = 0;
    for (int x : network.unfixed()) size += std::log2(network.size(x));
    progress.spend(10 * network.unfixed().size());
    return size * std::sqrt((progress.cutoff() - search.node_bound() + 1.0) / gap);
  }

  Progress& progress;
  DepthFirst search;
  Random random;
  double gap = 1;
};

class LookaheadNode final : public Node {
 public:
  // The node at which the prober's search stands.
  LookaheadNode(std::shared_ptr<Prober> prober, std::vector<Decision> decisions)
      : prober_(std::move(prober)) {
    piece = {std::move(decisions), prober_->search.node_bound()};
    difficulty = prober_->difficulty();
  }

  std::optional<Children> branch() override {
    prober_->search.start(piece.decisions, piece.bound);
    if (prober_->search.exhausted()) return Children{};
    const std::int64_t until = prober_->progress.work() + kDecisionWork;
    std::optional<Children> best;
    double best_worth = 0;
    for (const Decision& decision : candidates()) {
      Children children = sides(decision);
      if (children.size() < 2 && prober_->progress.work() < until) return children;
      double worth = 1;
      for (const auto& child : children) worth *= std::max(difficulty - child->difficulty, 1e-3);
      if (!best || worth > best_worth) best = std::move(children), best_worth = worth;
      if (prober_->progress.work() >= until) break;
    }
    return best;
  }

 private:
  // The most constrained variables come first.
  std::vector<Decision> candidates() const {
    const Network& network = prober_->search.network();
    std::vector<int> variables(network.unfixed().begin(), network.unfixed().end());
    std::erase_if(variables, [&](int x) { return network.problem().is_auxiliary(x); });
    prober_->random.shuffle(variables);
    std::ranges::stable_sort(variables, std::greater{}, [&](int x) {
      return static_cast<double>(network.problem().occurrences(x).size()) / network.size(x);
    });
    std::vector<Decision> decisions;
    for (int x : variables) {
      int last = 0;
      for (int left = network.size(x) / 2; (left -= network.contains(x, last)) > 0;) ++last;
      decisions.push_back({x, 0, last, true});
    }
    return decisions;
  }

  Children sides(const Decision& decision) const {
    Children children;
    for (const Decision& side : {decision, decision.opposite()}) {
      std::vector<Decision> path = piece.decisions;
      path.push_back(side);
      prober_->search.start(path, piece.bound);
      if (prober_->search.exhausted()) continue;
      children.push_back(std::make_unique<LookaheadNode>(prober_, std::move(path)));
    }
    return children;
  }

  std::shared_ptr<Prober> prober_;
};

}  // namespace

std::unique_ptr<Node> lookahead_root(const Problem& problem, const Options& options,
                                     Progress& progress) {
  const auto prober = std::make_shared<Prober>(problem, options, progress);
  DepthFirst& search = prober->search;
  progress.raise_lower(search.filter_root(options.level) ? search.node_bound() : kForbidden);
  prober->gap = progress.cutoff() - search.node_bound() + 1.0;
  return std::make_unique<LookaheadNode>(prober, std::vector<Decision>{});
}

}  // namespace berge::splitting
