// Which variables large-neighbourhood search frees next. Long factors that cross each other make a
// grid, as staff and days do, and a neighbourhood is some of its lines or a block of it. Elsewhere
// it is a ball around a variable. Each shape finds its own size, and is used as often as it pays.
#pragma once

#include <array>
#include <vector>

#include "core/problem.hpp"
#include "core/random.hpp"

namespace berge {

class Neighbourhoods {
 public:
  Neighbourhoods(const Problem& problem, std::uint64_t seed, int first_size);

  // Draws a neighbourhood that reaches the variable `centre`.
  std::span<const int> draw(int centre);
  // How the search of the last one went.
  void report(bool exhausted, bool improved, std::int64_t work);

 private:
  enum class Pick { kAll, kAdjacent, kScattered };
  struct Shape {
    bool is_ball;
    Pick lines;
    Pick along;
    double size = 0;
    double gains = 1;  // like the work, it fades
    double work = 1e6;
  };

  int choose_shape();
  bool draw_grid(int centre, const Shape& shape);
  void draw_ball(int centre, int size);
  std::vector<int> pick(Pick how, int count, int among, int including);
  const Occurrence* crossing(int variable) const;
  void set_free(int variable);

  const Problem& problem_;
  Random random_;
  std::array<Shape, 5> shapes_{{{true, Pick::kAll, Pick::kAll},
                                {false, Pick::kAdjacent, Pick::kAll},
                                {false, Pick::kScattered, Pick::kAll},
                                {false, Pick::kAdjacent, Pick::kAdjacent},
                                {false, Pick::kScattered, Pick::kAdjacent}}};
  int shape_ = 0;
  std::vector<char> free_;
  std::vector<int> freed_;
  std::vector<char> on_guide_;
};

}  // namespace berge
