// The search for solutions: a dive from the cold root, then neighbourhoods. It works on credit,
// which the annealing and the proof earn for it and its own successes add to.
#pragma once

#include <optional>

#include "dual/dive.hpp"
#include "dual/improver.hpp"

namespace berge::dual {

class Primal {
 public:
  Primal(Climber& climber, const Annealing& annealing, const Options& options);

  // Whether it should have the next step.
  bool is_due() const;
  void step();
  // Told of the work done on the root, and on a proof. The last proof is of the best solution.
  void annealed(std::int64_t work);
  void proved(std::int64_t work, bool last);

 private:
  bool must_dive() const { return dive_ || (annealing_.is_cold() && !dived_); }
  void dive();

  Climber& climber_;
  Progress& progress_;
  const Annealing& annealing_;
  const Options& options_;
  Random random_;
  std::optional<Improver> improver_;
  std::optional<Dive> dive_;
  bool dived_ = false;  // from the cold root
  std::int64_t annealing_work_ = 0;
  std::int64_t work_ = 0;
  double credit_ = 0;  // the work that it may do before the proof goes on
};

}  // namespace berge::dual
