#include "products/merge.hpp"

#include <numeric>
#include <tuple>
#include <utility>

#include "factors/linear.hpp"
#include "products/strip.hpp"

namespace berge {
namespace {

// All products together have about this many arcs, counting those that read like values once. That
// takes tens of megabytes, and a pass over them some ten milliseconds.
constexpr std::int64_t kBudget = 1'000'000;
// However many sequences there are, a product may have this many arcs a position.
constexpr std::int64_t kLeastPerPosition = 200;
// Minimising often saves this factor.
constexpr std::int64_t kOvershoot = 4;
// A guest is spelt out over the positions that it skips, and many long ones would take quadratic
// memory. Those of one sequence may fill this many cells there, and this many more a position.
constexpr std::int64_t kSkippedCells = 5'000'000, kSkippedCellsPerPosition = 500;

struct Guest {
  int factor;
  std::vector<int> places;
};

struct Group {
  int host;
  std::vector<Guest> guests;
};

// The product of some factors.
struct Part {
  Strip strip;
  std::vector<int> factors;
};

std::vector<Group> find_groups(const Problem& problem, Progress& progress) {
  std::vector<int> hosts;
  for (int f = 0; f < problem.factors().size(); ++f) {
    const auto* chain = dynamic_cast<const Chain*>(&problem.factor(f));
    if (chain && !chain->is_too_sparse()) hosts.push_back(f);
  }
  std::ranges::stable_sort(hosts, std::greater{}, [&](int f) { return problem.factor(f).arity(); });
  std::vector<Group> groups;
  std::vector<char> taken(problem.factors().size(), 0);
  std::vector<int> place(problem.variables(), -1);
  for (int host : hosts) {
    if (std::exchange(taken[host], 1)) continue;
    Group group{host, {}};
    const auto& sequence = problem.factor(host).scope();
    for (int i = 0; i < sequence.size(); ++i) place[sequence[i]] = i;
    for (int x : sequence) {
      for (const auto [f, position] : problem.occurrences(x)) {
        if (taken[f] || position > 0) continue;
        std::vector<int> places;
        for (int y : problem.factor(f).scope()) {
          if (place[y] <= (places.empty() ? -1 : places.back())) break;
          places.push_back(place[y]);
        }
        if (places.size() < problem.factor(f).arity()) continue;
        taken[f] = 1;
        group.guests.push_back({f, std::move(places)});
      }
      progress.spend(5 * problem.occurrences(x).size());
    }
    for (int x : sequence) place[x] = -1;
    if (!group.guests.empty()) groups.push_back(std::move(group));
  }
  return groups;
}

// About how many a sum must tell apart at once; 0 for any other factor.
double partial_sums(const Factor& factor) {
  const auto* sum = dynamic_cast<const Linear*>(&factor);
  if (!sum) return 0;
  const SumPenalty& penalty = sum->penalty();
  const Sum up = penalty.over > 0 ? penalty.high : penalty.low;
  const Sum down = sum->span() - (penalty.under > 0 ? penalty.low : penalty.high);
  return static_cast<double>(std::min(up, down)) / sum->stride();
}

std::int64_t skipped_cells(const Chain& chain, const Guest& guest) {
  constexpr std::int64_t kCellsPerStep = 20;  // what even the smallest takes
  std::int64_t cells = 0;
  for (int i = 1; i < chain.arity(); ++i) {
    const int skipped = guest.places[i] - guest.places[i - 1] - 1;
    cells += skipped * (kCellsPerStep + chain.layer(i).sources() + chain.size(i));
  }
  return cells;
}

class Merger {
 public:
  Merger(const Problem& problem, const Group& group, std::int64_t limit, Progress& progress)
      : problem_(problem),
        group_(group),
        sequence_(problem.factor(group.host).scope()),
        limit_(limit),
        progress_(progress) {}

  Part run() {
    std::vector<int> places(sequence_.size());
    std::iota(places.begin(), places.end(), 0);
    Part whole =
        part(static_cast<const Chain&>(problem_.factor(group_.host)), {group_.host, places});
    std::vector<Part> local, wide;
    std::int64_t room = kSkippedCells + kSkippedCellsPerPosition * std::ssize(sequence_);
    for (const Guest& guest : group_.guests) {
      const Factor& factor = problem_.factor(guest.factor);
      // Unrolling a sum takes long, and one this wide would not fit afterwards.
      if (partial_sums(factor) > 4.0 * kOvershoot * limit_ / (whole.strip.arcs() + 1) &&
          2 * factor.arity() > sequence_.size())
        continue;
      const auto chain = factor.as_chain(kOvershoot * limit_);
      if (!chain || chain->is_too_sparse()) continue;
      const std::int64_t skipped = skipped_cells(*chain, guest);
      if (skipped > room) continue;
      room -= skipped;
      Part next = part(*chain, guest);
      (2 * next.strip.length() <= sequence_.size() ? local : wide).push_back(std::move(next));
    }
    join_neighbours(local);
    std::ranges::move(local, std::back_inserter(wide));
    std::ranges::stable_sort(wide, {}, [&](const Part& part) { return priority(part); });
    // Once a part fails, wider ones are not worth the time.
    int too_wide = std::numeric_limits<int>::max();
    for (const Part& next : wide) {
      const int width = next.strip.width();
      if (width < too_wide && !absorb(whole, next)) too_wide = width;
    }
    return whole;
  }

 private:
  Part part(const Chain& chain, const Guest& guest) const {
    Part part{Strip(chain, guest.places, sequence_, problem_), {guest.factor}};
    progress_.spend(5 * chain.arcs());
    part.strip.minimise(problem_.top(), progress_);
    return part;
  }

  bool absorb(Part& part, const Part& other) const {
    auto both = Strip::product(part.strip, other.strip, kOvershoot * limit_, progress_);
    if (!both) return false;
    both->minimise(problem_.top(), progress_);
    if (both->arcs() > std::max(limit_, part.strip.arcs() + other.strip.arcs())) return false;
    part.strip = std::move(*both);
    part.factors.insert(part.factors.end(), other.factors.begin(), other.factors.end());
    return true;
  }

  // Short rules are joined in pairs, round after round, so that none pays for the whole sequence.
  void join_neighbours(std::vector<Part>& parts) const {
    for (std::size_t before = 0; parts.size() != before;) {
      before = parts.size();
      std::vector<Part> joined;
      for (int k = 0; k < parts.size(); ++k) {
        joined.push_back(std::move(parts[k]));
        if (k + 1 < parts.size() && absorb(joined.back(), parts[k + 1])) ++k;
      }
      parts = std::move(joined);
    }
  }

  // A sum that is left out keeps a multiplier, which loses least if it has only one side.
  std::tuple<int, int> priority(const Part& part) const {
    const auto* sum = dynamic_cast<const Linear*>(&problem_.factor(part.factors[0]));
    const int sides = sum ? (sum->penalty().under > 0) + (sum->penalty().over > 0) : 3;
    return {-sides, part.strip.width()};
  }

  const Problem& problem_;
  const Group& group_;
  std::span<const int> sequence_;
  std::int64_t limit_;
  Progress& progress_;
};

}  // namespace

std::vector<std::shared_ptr<const Factor>> merge_sequences(const Problem& problem,
                                                           Progress& progress) {
  auto factors = problem.factors();
  const std::vector<Group> groups = find_groups(problem, progress);
  std::int64_t positions = 0, budget = kBudget;
  for (const Group& group : groups) positions += problem.factor(group.host).arity();
  for (const Group& group : groups) {
    const auto& sequence = problem.factor(group.host).scope();
    const std::int64_t share = std::max(budget / positions, kLeastPerPosition) * sequence.size();
    const Part whole = Merger(problem, group, share, progress).run();
    for (int f : whole.factors) factors[f] = nullptr;
    factors[group.host] = whole.strip.chain(sequence);
    budget -= whole.strip.arcs(), positions -= sequence.size();
  }
  std::erase(factors, nullptr);
  return factors;
}

}  // namespace berge
