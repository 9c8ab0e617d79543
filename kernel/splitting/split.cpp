#include "splitting/split.hpp"

#include "dual/granularity.hpp"
#include "dual/relax.hpp"
#include "learning/engine.hpp"

namespace berge::splitting {
namespace {

// Above this affinity with clause learning, it is propagation that prunes and not the bound.
constexpr double kMostlyHard = 0.9;
// Workers are waiting, so branching takes no more than this, or twice the work of the root.
constexpr std::int64_t kPatience = 1'000'000'000;
constexpr std::size_t kMaxBytes = 400 << 20;

std::unique_ptr<Node> root(const Problem& problem, const Options& options, Progress& progress) {
  const bool by_bounds =
      options.level == Level::kAuto && options.uses(Technique::kSmoothing) &&
      (!options.uses(Technique::kLearning) || learning_affinity(problem) < kMostlyHard);
  auto node = by_bounds ? dual_root(problem, options, progress) : nullptr;
  return node ? std::move(node) : lookahead_root(problem, options, progress);
}

}  // namespace

std::vector<Piece> split(const Problem& problem, const Options& options, Progress& progress,
                         int count) {
  progress.sync();
  Node::Children open, leaves;
  open.push_back(root(problem, options, progress));
  const std::int64_t until = progress.work() + std::max(kPatience, 2 * progress.work());
  std::size_t bytes = open.back()->bytes;
  const auto is_enough = [&] {
    const std::size_t pieces = open.size() + leaves.size();
    return pieces >= count || (pieces > 1 && (progress.work() > until || bytes > kMaxBytes));
  };
  while (!open.empty() && !is_enough()) {
    const auto hardest = std::ranges::max_element(open, {}, &Node::difficulty);
    std::unique_ptr<Node> node = std::move(*hardest);
    open.erase(hardest);
    auto children = node->branch();
    if (!children) {
      leaves.push_back(std::move(node));
      continue;
    }
    bytes -= node->bytes;
    for (auto& child : *children) bytes += child->bytes, open.push_back(std::move(child));
  }
  std::ranges::move(leaves, std::back_inserter(open));
  std::ranges::stable_sort(open, std::greater{}, &Node::difficulty);
  std::vector<Piece> pieces;
  for (const auto& node : open) {
    const Cost bound = std::max(node->piece.bound, progress.lower());
    if (bound <= progress.cutoff()) pieces.push_back({node->piece.decisions, bound});
  }
  return pieces;
}

Cost cost_step(const Problem& problem, Progress& progress) {
  const auto relaxed = dual::relax(problem, problem.factors(), progress);
  if (!relaxed || !relaxed->is_exact) return problem.unit();
  return dual::granularity(relaxed->relaxation, problem.unit(), progress);
}

}  // namespace berge::splitting
