// Search along a tree decomposition as an engine. docs/tree-decomposition.md describes it.
#pragma once

#include <memory>

#include "core/engine.hpp"
#include "core/options.hpp"
#include "core/progress.hpp"

namespace berge {

class TreeDecompositionEngine : public Engine {
 public:
  // The share of the work that the width deserves, where plain branch and bound has 1.
  virtual double promise() const = 0;
};

// Null if the technique is off, a factor is too large to tabulate, or the separators are too wide.
std::unique_ptr<TreeDecompositionEngine> tree_decomposition_engine(const Problem& problem,
                                                                   const Options& options,
                                                                   Progress& progress);

}  // namespace berge
