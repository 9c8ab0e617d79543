#include "presolve/plan.hpp"

#include <iterator>
#include <set>
#include <tuple>

namespace berge::presolve {
namespace {

// A cell takes 8 bytes while its table lasts, and 2 for good.
constexpr double kLargestTable = 1 << 23;
constexpr double kMostCells = 1 << 26;
constexpr double kMostWork = 4e9;
// Every free variable has two values or more.
constexpr int kMostNeighbours = 23;
// A longer list of neighbours keeps the eliminated ones until they are half of it.
constexpr std::size_t kLongList = 1024;
constexpr std::int64_t kPlanningWork = 20'000'000;
constexpr std::int64_t kPlanningWorkPerVariable = 5'000;

// Greedy minimum fill, among the variables whose table would fit.
class Planner {
 public:
  explicit Planner(Draft& draft)
      : draft_(draft),
        adjacent_(draft.variables()),
        stale_(draft.variables(), 0),
        gone_(draft.variables(), false),
        keys_(draft.variables(), {0, 0, -1}) {}

  std::optional<Plan> plan() {
    Progress& progress = draft_.progress();
    std::vector<int> free;
    for (int x = 0; x < draft_.variables(); ++x) {
      if (draft_.is_free(x)) free.push_back(x), adjacent_[x] = draft_.neighbours(x);
    }
    const std::int64_t until =
        progress.work() + kPlanningWork + kPlanningWorkPerVariable * free.size();
    for (int x : free) rate(x);
    Plan plan;
    double all_cells = 0;
    while (!queue_.empty()) {
      const auto [fill, cells, x] = queue_.extract(queue_.begin()).value();
      plan.order.push_back(x);
      plan.work += 1000 + 5 * cells * draft_.size(x);
      all_cells += cells;
      if (all_cells > kMostCells || plan.work > kMostWork || progress.work() > until) return {};
      remove(x);
    }
    return plan.order.size() == free.size() ? std::optional(plan) : std::nullopt;
  }

 private:
  using Key = std::tuple<int, double, int>;  // fill, cells, variable

  bool linked(int x, int y) const { return std::ranges::binary_search(adjacent_[x], y); }

  void rate(int x) {
    queue_.erase(keys_[x]);
    const auto& around = adjacent_[x];
    if (around.size() > kMostNeighbours) return;
    double cells = 1;
    for (int y : around) cells *= draft_.size(y);
    if (cells > kLargestTable) return;
    int fill = 0;
    for (int i = 0; i < around.size(); ++i) {
      for (int j = 0; j < i; ++j) fill += !linked(around[i], around[j]);
    }
    draft_.progress().spend(150 + 5 * around.size() * around.size());
    queue_.insert(keys_[x] = {fill, cells, x});
  }

  // Takes x out of the graph, and links its neighbours.
  void remove(int x) {
    const std::vector<int> around = std::move(adjacent_[x]);
    const auto place = [&](int y, int z) { return std::ranges::lower_bound(adjacent_[y], z); };
    gone_[x] = true;
    for (int y : around) {
      if (adjacent_[y].size() <= kLongList) {
        adjacent_[y].erase(place(y, x));
      } else if (2 * ++stale_[y] > adjacent_[y].size()) {
        std::erase_if(adjacent_[y], [&](int z) { return gone_[z]; });
        stale_[y] = 0;
      }
    }
    for (int i = 0; i < around.size(); ++i) {
      for (int j = 0; j < i; ++j) {
        const int y = around[i], z = around[j];
        if (linked(y, z)) continue;
        spare_common_neighbours(y, z);
        adjacent_[y].insert(place(y, z), z);
        adjacent_[z].insert(place(z, y), y);
      }
    }
    for (int y : around) rate(y);
  }

  // They have one link less to fill.
  void spare_common_neighbours(int y, int z) {
    common_.clear();
    std::ranges::set_intersection(adjacent_[y], adjacent_[z], std::back_inserter(common_));
    for (int w : common_) {
      if (!queue_.erase(keys_[w])) continue;
      --std::get<0>(keys_[w]);
      queue_.insert(keys_[w]);
    }
    draft_.progress().spend(3 * (adjacent_[y].size() + adjacent_[z].size()) + 60 * common_.size());
  }

  Draft& draft_;
  std::vector<std::vector<int>> adjacent_;  // sorted
  std::vector<int> stale_;                  // how many in each list are gone
  std::vector<char> gone_;
  std::vector<Key> keys_;
  std::set<Key> queue_;
  std::vector<int> common_;
};

}  // namespace

std::optional<Plan> plan_elimination(Draft& draft) {
  return draft.has_pinned() ? std::nullopt : Planner(draft).plan();
}

}  // namespace berge::presolve
