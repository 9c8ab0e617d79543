// Node consistency, soft GAC, T-DAC and EDAC (Lee and Leung's weak EDGAC) as schedules of the same
// projections. Only the factors and variables that a change can affect are looked at again.
#pragma once

#include <vector>

#include "bounds/network.hpp"
#include "bounds/supports.hpp"
#include "core/options.hpp"
#include "core/progress.hpp"

namespace berge {

class Consistency {
 public:
  // kAuto and kVirtual give EDAC here; VAC runs on top of it.
  Consistency(Network& network, Progress& progress, Level level);

  // Reaches the level. Returns false if the constant passes the cutoff: the caller must then undo.
  // Either way, nothing stays queued.
  bool propagate();
  // Changes the level, and has everything looked at again.
  void set_level(Level level);
  // For whoever extends costs into a factor behind this class's back.
  void wake(int f) { wake(f, true); }

  Network& network() const { return network_; }
  Progress& progress() const { return progress_; }
  // False once a factor is wholly projected, which happens when it has one unfixed variable.
  bool is_active(int f) const { return active_[f]; }
  // The last factor that moved a cost, or -1.
  int culprit() const { return culprit_; }
  // A value of unary cost zero; under EDAC, one that has a full support in every factor.
  int support(int x) const;
  // Names the value to try first as that support.
  void suggest(int x, int a) { support_[x] = a; }

 private:
  // A set of integers that gives up its least first.
  class Agenda {
   public:
    explicit Agenda(int size) : words_((size + 63) / 64, 0), first_(words_.size()) {}
    void push(int item);
    int pop();  // -1 if empty
   private:
    std::vector<std::uint64_t> words_;
    int first_;
  };

  bool reach_fixpoint();
  bool absorb_changes();
  bool prune();
  void wake(int f, bool shrank);
  void suspect(int f);
  void revise(int f);
  int last_unfixed(int f) const;
  int next_suspect();
  bool has_existential_support(int x);
  void find_existential_support(int x);
  bool is_tangled(int x);
  template <class Visit>
  void for_each_share(int x, Visit visit);

  Network& network_;
  const Problem& problem_;
  Progress& progress_;
  Supports supports_;
  Level level_;

  std::vector<int> last_;   // the position of each factor's last variable in the order
  std::vector<int> turn_;   // factors are revised in the order of those variables
  std::vector<int> whose_;  // the factor of each turn
  std::vector<int> active_;
  std::vector<int> support_;
  std::vector<signed char> tangled_;  // -1 until known
  std::vector<char> far_flung_;       // in several factors, of which one is very long

  Agenda revisions_;
  std::vector<char> shrank_;
  Agenda suspect_factors_;
  Agenda suspect_variables_;  // by rank: those that may have lost their existential support
  Cost pruned_at_ = kForbidden;
  std::int64_t patience_ = 0;
  int culprit_ = -1;

  std::vector<char> lenders_;
  std::vector<int> candidates_;
};

}  // namespace berge
