// A branch of the search.
#pragma once

namespace berge {

// A larger domain is halved, which refutes many values at once.
inline constexpr int kLargestEnumerated = 10;

class Network;

// Keeps the values of a variable that lie in first..last, or those that do not.
struct Decision {
  int variable;
  int first;
  int last;
  bool inside;

  Decision opposite() const { return {variable, first, last, !inside}; }
  bool keeps(int a) const { return (first <= a && a <= last) == inside; }
  void apply(Network& network) const;
};

}  // namespace berge
