// Joint treatment of linear equalities, which filtering one at a time hardly prunes: list the
// solutions of the whole system, and give each its best completion.
#pragma once

#include <memory>

#include "core/engine.hpp"
#include "core/options.hpp"
#include "core/progress.hpp"

namespace berge {

class EqualitiesEngine : public Engine {
 public:
  // The work of a whole proof, from the start, to within a factor of ten or so. The engine proves
  // no bound before the end. It is cheap to ask, and the answer improves after the first steps.
  virtual double estimate() const = 0;
};

// Null if the technique is off or does not suit the problem.
std::unique_ptr<EqualitiesEngine> equalities_engine(const Problem& problem, const Options& options,
                                                    Progress& progress);

}  // namespace berge
