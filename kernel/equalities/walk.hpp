// Lists the lattice points in the cube, depth first, in the manner of Wassermann's solver for
// Diophantine systems. Fixing the last counts fixes a projection w of the point z. Then
//   |w|^2 <= |z|^2 <= n, and by Hölder's inequality |w|^2 = w * z <= |w|_1.
// Each test allows for the frame's tolerance and for its own rounding, so none loses a point.
#pragma once

#include "equalities/frame.hpp"
#include "equalities/offsets.hpp"

namespace berge::equalities {

// A walk with less leeway than this is a gamble: a projection on k of the d axes may only take
// k / d + leeway of the squared length. It finds solutions sooner, and proves nothing.
inline constexpr double kFullLeeway = 1;

// The work of a walk by the Gaussian heuristic, from the lengths of the Gram-Schmidt vectors.
double walk_estimate(std::span<const double> lengths, int columns, double leeway);

class Walk {
 public:
  // The frame has at least one axis.
  Walk(const Frame& frame, double leeway);

  // Visits a batch of nodes, or fewer if it finds a point.
  Enumerator::Step step(Progress& progress);
  // Gives up what is still to come at the highest level, unless that is the present one.
  std::optional<Walk> split();
  // How often the point found takes each basis vector.
  std::span<const double> counts() const { return counts_; }

 private:
  struct Level {
    double length;  // of the Gram-Schmidt vector
    double inverse;
    double limit;        // on the squared norm
    double price;        // of the axis
    double lower_price;  // the squared prices of the axes below, added up
    double offset = 0;
    // The next counts to try on either side of the centre; infinite once that side is closed.
    double up = 0;
    double down = 0;
    double norm = 0;  // squared, of the projection
    double cost = 0;
  };

  void enter(int level);
  bool advance(int nodes, Progress& progress);

  int depth_;
  int width_;  // the columns, padded for vector instructions
  double margin_;
  double radius_;  // squared, with the margin
  std::vector<Level> levels_;
  Vector counts_;
  Offsets offsets_;
  std::vector<float> axes_;
  std::vector<float> projections_;
  int level_;
  int end_;  // the levels from here up are done, or belong to other walks
  int visited_ = 0;
};

}  // namespace berge::equalities
