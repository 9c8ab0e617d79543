// The linear equalities of a problem, gathered into one system.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "core/progress.hpp"
#include "factors/linear.hpp"

namespace berge::equalities {

struct EqualitySystem {
  // The values of a variable that no equality tells apart.
  struct Choice {
    std::vector<Sum> terms;   // one for each equality
    std::vector<int> values;  // the cheapest first
    Cost cost;                // its unary cost
  };
  struct Unknown {
    int variable;                 // -1 for the slack of a narrow range
    std::vector<Choice> choices;  // in the lexicographic order of their terms
  };
  // How the sums of random choices spread, by the normal approximation. Logarithms are natural.
  struct Statistics {
    int rank = 0;
    double log_choices = 0;
    double log_spread = 0;  // the root of the covariance's determinant
    double log_solutions = 0;
  };

  std::vector<Unknown> unknowns;
  std::vector<Sum> targets;
  std::vector<char> implied;  // of each factor: whether the targets settle its cost
  Cost base_cost = 0;         // the constant, and the least unary costs of all other variables
  bool contradictory = false;

  Statistics statistics() const;
};

// Sums on the same terms are intersected first, so two opposite inequalities make an equality.
// Nothing if there is no equality, or if the system is too large to be worth a thought.
std::optional<EqualitySystem> find_equalities(const Problem& problem, Progress& progress);

// Lists the solutions of a system, a few perhaps twice, among a few assignments that are none.
class Enumerator {
 public:
  // kWaiting: other threads hold all that is left.
  enum class Step { kFound, kPaused, kWaiting, kExhausted };

  virtual ~Enumerator() = default;

  // On kFound, `choices` has one for each unknown. It may skip what costs more than the cutoff.
  virtual Step next(std::int64_t until, std::vector<int>& choices) = 0;
  // The work that listing all would take, the handling of the solutions aside.
  virtual double estimate() const = 0;
  // One that lists a part of the solutions in another thread, or null. It is never exhausted, and
  // this one is not before the assistant has been called again after its last solution.
  virtual std::unique_ptr<Enumerator> assistant(Progress& /*progress*/) { return nullptr; }
};

}  // namespace berge::equalities
