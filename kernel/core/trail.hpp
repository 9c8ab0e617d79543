// Reversible writes: what is written through the trail is undone on backtracking.
#pragma once

#include <vector>

#include "core/cost.hpp"

namespace berge {

class Trail {
 public:
  struct Mark {
    std::size_t costs;
    std::size_t ints;
  };

  void write(Cost& place, Cost value) { costs_.push_back({&place, place}), place = value; }
  void write(int& place, int value) { ints_.push_back({&place, place}), place = value; }

  Mark mark() const { return {costs_.size(), ints_.size()}; }
  void undo(Mark mark) { undo(costs_, mark.costs), undo(ints_, mark.ints); }
  // Makes every write so far permanent. Earlier marks become invalid.
  void forget() { costs_.clear(), ints_.clear(); }

 private:
  template <class T>
  struct Entry {
    T* place;
    T value;
  };

  template <class T>
  static void undo(std::vector<Entry<T>>& entries, std::size_t size) {
    for (; entries.size() > size; entries.pop_back()) *entries.back().place = entries.back().value;
  }

  std::vector<Entry<Cost>> costs_;
  std::vector<Entry<int>> ints_;
};

}  // namespace berge
