#include "lns/neighbourhoods.hpp"

#include <cmath>
#include <numeric>
#include <utility>

namespace berge {
namespace {

constexpr int kLongArity = 4;
constexpr double kGrowth = 1.1;
constexpr double kFading = 0.95;

}  // namespace

Neighbourhoods::Neighbourhoods(const Problem& problem, std::uint64_t seed, int first_size)
    : problem_(problem),
      random_(seed),
      free_(problem.variables(), 0),
      on_guide_(problem.variables(), 0) {
  for (Shape& shape : shapes_) shape.size = std::min(first_size, problem.variables());
}

std::span<const int> Neighbourhoods::draw(int centre) {
  for (int x : std::exchange(freed_, {})) free_[x] = 0;
  shape_ = choose_shape();
  if (shapes_[shape_].is_ball || !draw_grid(centre, shapes_[shape_])) {
    shape_ = 0;
    draw_ball(centre, shapes_[0].size);
  }
  return freed_;
}

void Neighbourhoods::report(bool exhausted, bool improved, std::int64_t work) {
  Shape& shape = shapes_[shape_];
  if (!improved) shape.size *= exhausted ? kGrowth : 1 / (kGrowth * kGrowth);
  shape.size = std::min<double>(std::max(shape.size, 4.0), problem_.variables());
  shape.gains = kFading * shape.gains + improved + 0.02;
  shape.work = kFading * shape.work + work;
}

// By gains for each unit of work.
int Neighbourhoods::choose_shape() {
  double total = 0;
  for (const Shape& shape : shapes_) total += shape.gains / shape.work;
  total *= random_.uniform();
  int k = 0;
  while (k + 1 < shapes_.size() && (total -= shapes_[k].gains / shapes_[k].work) > 0) ++k;
  return k;
}

// The lines are the factors that cross a guide, which is a long factor of the centre.
bool Neighbourhoods::draw_grid(int centre, const Shape& shape) {
  const auto& occurrences = problem_.occurrences(centre);
  if (occurrences.empty()) return false;
  const Occurrence* guide = &occurrences[random_.below(occurrences.size())];
  const auto mark = [&](char on) {
    for (int x : problem_.factor(guide->factor).scope()) on_guide_[x] = on;
  };
  mark(1);
  const Occurrence* line = crossing(centre);
  // Either direction is as likely, however many factors run in each.
  if (line && random_.below(2)) mark(0), guide = line, mark(1), line = crossing(centre);
  if (line) {
    const auto& scope = problem_.factor(guide->factor).scope();
    const int length = problem_.factor(line->factor).arity();
    const double square = std::sqrt(shape.size) * (0.7 + 0.7 * random_.uniform());
    const double fitting = std::max(square, shape.size / scope.size());
    const int reach = shape.along == Pick::kAll ? length : std::min<int>(fitting + 1, length);
    const int count = std::max<int>(1, shape.size / reach + random_.uniform());
    const std::vector<int> along = pick(Pick::kAdjacent, reach, length, line->position);
    for (int i : pick(shape.lines, count, scope.size(), guide->position)) {
      const Occurrence* next = crossing(scope[i]);
      if (!next) continue;
      const auto& cells = problem_.factor(next->factor).scope();
      for (int j : along) set_free(cells[j % cells.size()]);
    }
  }
  mark(0);
  return line;
}

// The longest factor of a variable that leaves the guide.
const Occurrence* Neighbourhoods::crossing(int variable) const {
  const Occurrence* best = nullptr;
  int longest = kLongArity - 1;
  for (const Occurrence& occurrence : problem_.occurrences(variable)) {
    const auto& scope = problem_.factor(occurrence.factor).scope();
    if (scope.size() > longest && !on_guide_[scope[(occurrence.position + 1) % scope.size()]]) {
      best = &occurrence, longest = scope.size();
    }
  }
  return best;
}

std::vector<int> Neighbourhoods::pick(Pick how, int count, int among, int including) {
  count = std::min(count, among);
  std::vector<int> picked(how == Pick::kScattered ? among : count);
  const int first = std::clamp(including - random_.below(count), 0, among - count);
  std::iota(picked.begin(), picked.end(), how == Pick::kScattered ? 0 : first);
  if (how == Pick::kScattered) {
    random_.shuffle(picked);
    std::swap(*std::ranges::find(picked, including), picked[0]);
    picked.resize(count);
  }
  return picked;
}

// Breadth first. Within a factor, the neighbours are the positions nearby.
void Neighbourhoods::draw_ball(int centre, int size) {
  set_free(centre);
  std::vector<int> neighbours;
  for (int k = 0; freed_.size() < size; ++k) {
    while (k == freed_.size()) set_free(random_.below(problem_.variables()));
    neighbours.clear();
    for (const auto [f, position] : problem_.occurrences(freed_[k])) {
      const auto& scope = problem_.factor(f).scope();
      const int last = std::min<int>(position + 2, scope.size() - 1);
      for (int i = std::max(position - 2, 0); i <= last; ++i) neighbours.push_back(scope[i]);
    }
    random_.shuffle(neighbours);
    for (int x : neighbours) {
      if (freed_.size() < size) set_free(x);
    }
  }
}

void Neighbourhoods::set_free(int variable) {
  if (!std::exchange(free_[variable], 1)) freed_.push_back(variable);
}

}  // namespace berge
