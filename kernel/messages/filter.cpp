#include "messages/filter.hpp"

#include <bit>
#include <cmath>
#include <unordered_set>

#include "core/random.hpp"
#include "messages/sweeps.hpp"

namespace berge {
namespace messages {
namespace {

// Sweeps go on while each closes this share of what is left of the gap.
constexpr double kPace = 0.2, kRootPace = 1e-4;
constexpr int kLeastRootSweeps = 8, kMostSweeps = 200;

template <class Word>
class Filter final : public NodeFilter {
 public:
  Filter(const Problem& problem, Progress& progress, int shift, std::uint64_t seed)
      : problem_(problem),
        progress_(progress),
        shift_(shift),
        sweeps_(problem, shift, progress),
        jitter_(problem.variables(), 1) {
    Random random(seed);
    for (float& factor : jitter_) factor += seed == 0 ? 0 : 0.1 * random.uniform();
  }

  Trail::Mark mark() override { return {static_cast<std::size_t>(sweeps_.checkpoint()), 0}; }
  void undo(Trail::Mark mark) override { sweeps_.restore(mark.costs); }
  void forget() override { sweeps_.forget(); }
  void apply(const Decision& decision) override { sweeps_.apply(decision); }

  bool filter(bool at_root) override {
    if (progress_.cutoff() < problem_.constant()) return false;
    const Word cutoff = (progress_.cutoff() - problem_.constant()) >> shift_;
    const double pace = at_root ? kRootPace : kPace;
    for (int done = 1;; ++done) {
      const Word before = sweeps_.bound();
      if (!sweeps_.sweep(cutoff)) return false;
      if (is_leaf()) return true;
      const bool slow = sweeps_.bound() - before <= pace * (cutoff - sweeps_.bound());
      if (done >= kMostSweeps || (slow && (!at_root || done >= kLeastRootSweeps))) return true;
    }
  }

  Cost bound() const override { return problem_.constant() + (Cost(sweeps_.bound()) << shift_); }
  bool contains(int x, int a) const override { return std::ranges::count(sweeps_.values(x), a); }
  bool is_leaf() const override { return sweeps_.unsettled().empty(); }
  int value(int x) const override { return sweeps_.best(x); }

  Decision choose() override {
    const int x = choose_variable(), a = sweeps_.best(x);
    const auto values = sweeps_.values(x);
    if (values.size() <= kLargestEnumerated) return {x, a, a, true};
    sorted_.assign(values.begin(), values.end());
    const auto middle = sorted_.begin() + sorted_.size() / 2 - 1;
    std::ranges::nth_element(sorted_, middle);
    return {x, 0, *middle, a <= *middle};
  }

  void note_failure(const Decision& decision) override { last_conflict_ = decision.variable; }

 private:
  // The last that failed, else the one with most at stake for each of its values.
  int choose_variable() {
    if (last_conflict_ >= 0 && sweeps_.values(last_conflict_).size() > 1) return last_conflict_;
    last_conflict_ = -1;
    int best = -1;
    std::pair<bool, float> best_key;
    for (int x : sweeps_.unsettled()) {
      const float size = sweeps_.values(x).size();
      const float stake = std::max(sweeps_.strength(x), 1.0f) + sweeps_.regret(x) / size;
      const std::pair key{!problem_.is_auxiliary(x), jitter_[x] * stake / size};
      if (best < 0 || key >= best_key) best = x, best_key = key;
    }
    progress_.spend(5 * sweeps_.unsettled().size());
    return best;
  }

  const Problem& problem_;
  Progress& progress_;
  int shift_;
  Sweeps<Word> sweeps_;
  std::vector<float> jitter_;  // lets the seed vary the search
  int last_conflict_ = -1;
  std::vector<int> sorted_;
};

}  // namespace
}  // namespace messages

bool suits_messages(const Problem& problem, const Options& options) {
  using namespace messages;
  if (options.level != Level::kAuto || !options.uses(Technique::kMessagePassing)) return false;
  double copies = 0, state = 0, depth = 0;
  std::unordered_set<const Cells*> seen;
  for (const auto& factor : problem.factors()) {
    const auto* table = dynamic_cast<const DenseTable*>(factor.get());
    if (!table || table->arity() > kWidestTable) return false;
    const bool is_new = seen.insert(&table->cells()).second;
    for (int size : table->cells().sizes) {
      state += padded(size);
      if (is_new) copies += table->cells().costs.size() / size * padded(size);
    }
  }
  for (int size : problem.sizes()) state += padded(size) + 8, depth += std::log2(size);
  // Each level of a dive keeps the messages of the variables that are left.
  const double words = copies + state * (1 + depth / 3);
  return words * sizeof(Cost) <= options.memory_per_store() &&
         words < std::numeric_limits<int>::max();
}

std::unique_ptr<NodeFilter> message_filter(const Problem& problem, Progress& progress,
                                           std::uint64_t seed) {
  using namespace messages;
  // A forbidden tuple should cost some times the gap, and no whole cost may be rounded.
  const std::uint64_t gap = std::max<Cost>(progress.cutoff() - problem.constant(), 0);
  const int shift = std::bit_width(gap / (Layout<std::uint32_t>::kCeiling / 4));
  if (shift <= std::countr_zero<std::uint64_t>(problem.unit())) {
    return std::make_unique<Filter<std::uint32_t>>(problem, progress, shift, seed);
  }
  return std::make_unique<Filter<std::uint64_t>>(problem, progress, 0, seed);
}

}  // namespace berge
