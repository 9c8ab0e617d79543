// What branch and bound asks of its current node: a bound, and a decision that splits it.
#pragma once

#include "bounds/decision.hpp"
#include "core/trail.hpp"

namespace berge {

class NodeFilter {
 public:
  virtual ~NodeFilter() = default;

  // The empty mark stands for the root. Undoing to a mark ends the later ones.
  virtual Trail::Mark mark() = 0;
  virtual void undo(Trail::Mark mark) = 0;
  // Makes the current node the root.
  virtual void forget() = 0;

  virtual void apply(const Decision& decision) = 0;
  // Raises the bound and removes values. False if the bound passes the cutoff: the caller must then
  // undo. The root deserves more effort.
  virtual bool filter(bool at_root) = 0;
  virtual Cost bound() const = 0;
  virtual bool contains(int x, int a) const = 0;

  // These three are for a filtered node. At a leaf, each variable has one value.
  virtual bool is_leaf() const = 0;
  virtual int value(int x) const = 0;
  virtual Decision choose() = 0;
  virtual void note_failure(const Decision& decision) = 0;
};

}  // namespace berge
