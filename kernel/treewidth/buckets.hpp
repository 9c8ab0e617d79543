// Mini-bucket elimination with moment matching. The messages that leave a subtree add up to a lower
// bound on its cost, whatever the values above it; if no bucket is split, to its least cost.
#pragma once

#include <vector>

#include "treewidth/pseudo_tree.hpp"

namespace berge::treewidth {

class MiniBuckets {
 public:
  struct Message {
    Table table;
    int child;  // the place, among the children of the node that receives it, of the one it left
  };

  // Only plans: no mini-bucket has more than `max_tuples`, unless one of its tables does.
  MiniBuckets(const PseudoTree& tree, double max_tuples, Progress& progress);

  bool is_exact() const { return exact_; }
  double stored_costs() const { return stored_costs_; }
  double planned_work() const { return planned_work_; }

  bool is_ready() const { return next_ == 0; }
  void eliminate_next();

  int messages() const { return messages_.size(); }
  const Message& message(int index) const { return messages_[index]; }
  // The messages whose scope a node ends.
  const std::vector<int>& received(int x) const { return buckets_[x].received; }
  // Those that leave the node's subtree for an ancestor of its parent.
  const std::vector<int>& passing(int x) const { return buckets_[x].passing; }

 private:
  // A table of the node if not negative; otherwise the complement of a message's index.
  using Term = int;
  struct Part {
    Scope scope;
    std::vector<Term> terms;  // large ones first
  };
  struct Bucket {
    std::vector<int> received;
    std::vector<int> passing;
    std::vector<Part> parts;
    int first_sent = 0;
  };

  const Table& table(int x, Term term) const;
  void split(int x, double max_tuples);
  void send(int x, Scope scope);

  const PseudoTree& tree_;
  Progress& progress_;
  std::vector<Bucket> buckets_;
  std::vector<Message> messages_;
  int next_;
  bool exact_ = true;
  double stored_costs_ = 0;
  double planned_work_ = 0;
};

}  // namespace berge::treewidth
