// Atoms by their part in recent conflicts (VSIDS), in a binary heap.
#pragma once

#include <vector>

namespace berge::learning {

class Activity {
 public:
  void add_atom(double score) { score_.push_back(score), place_.push_back(kAbsent); }
  double score(int atom) const { return score_[atom]; }

  bool empty() const { return heap_.empty(); }
  int top() const { return heap_[0].atom; }

  void insert(int atom) {
    if (place_[atom] != kAbsent) return;
    heap_.emplace_back();
    rise({score_[atom], atom}, heap_.size() - 1);
  }

  void pop() {
    place_[top()] = kAbsent;
    const Entry last = heap_.back();
    heap_.pop_back();
    const int size = heap_.size();
    if (size == 0) return;
    int hole = 0;
    for (int child = 1; child < size; child = 2 * hole + 1) {
      child += child + 1 < size && heap_[child + 1].score > heap_[child].score;
      if (heap_[child].score <= last.score) break;
      put(heap_[child], hole);
      hole = child;
    }
    put(last, hole);
  }

  void clear() {
    for (const Entry& entry : heap_) place_[entry.atom] = kAbsent;
    heap_.clear();
  }

  void bump(int atom) {
    score_[atom] += increment_;
    if (place_[atom] != kAbsent) rise({score_[atom], atom}, place_[atom]);
  }

  void decay(double factor) {
    if ((increment_ /= factor) < kLargest) return;
    for (double& score : score_) score /= kLargest;
    for (Entry& entry : heap_) entry.score /= kLargest;
    increment_ /= kLargest;
  }

 private:
  static constexpr int kAbsent = -1;
  static constexpr double kLargest = 1e100;

  struct Entry {
    double score;
    int atom;
  };

  void put(Entry entry, int place) { heap_[place] = entry, place_[entry.atom] = place; }

  void rise(Entry entry, int hole) {
    for (; hole > 0 && heap_[(hole - 1) / 2].score < entry.score; hole = (hole - 1) / 2) {
      put(heap_[(hole - 1) / 2], hole);
    }
    put(entry, hole);
  }

  std::vector<double> score_;
  std::vector<int> place_;
  std::vector<Entry> heap_;
  double increment_ = 1;
};

}  // namespace berge::learning
