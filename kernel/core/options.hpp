// How to solve. Each technique is declared once, here; Python reads the list.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

namespace berge {

enum class Level { kAuto, kNode, kArc, kDirectional, kExistential, kVirtual };

enum class Technique {
  kDecoding,
  kBestFirst,
  kBranching,
  kSmoothing,
  kReducedCosts,
  kLearning,
  kRestarts,
  kProbing,
  kComponents,
  kProducts,
  kNeighbourhoods,
  kEqualities,
  kLattice,
  kGranularity,
  kMerging,
  kElimination,
  kDominance,
  kTreeDecomposition,
  kMessagePassing,
  kLocalSearch,
  kDescent,
};

struct TechniqueName {
  const char* name;
  const char* help;
};

// In the order of the enumeration.
inline constexpr std::array<TechniqueName, 21> kTechniques{{
    {"decoding", "read a first solution off the full supports"},
    {"best-first", "dive from the open node of least bound, not depth-first alone"},
    {"branching", "let branch and bound on local consistencies compete with the other engines"},
    {"smoothing", "bound by smoothed dual ascent"},
    {"reduced-costs", "remove the values and arcs whose reduced cost exceeds the gap"},
    {"learning", "learn clauses from conflicts"},
    {"restarts", "restart the clause-learning search"},
    {"probing", "remove the values whose trial fails"},
    {"components", "solve independent parts apart"},
    {"products", "merge the automata that share a sequence"},
    {"lns", "improve solutions by large-neighbourhood search"},
    {"equalities", "treat linear equalities on the same variables jointly"},
    {"lattice", "enumerate joint equalities in a reduced lattice"},
    {"granularity", "skip the totals that a common divisor or parity rules out"},
    {"merging", "add up the tables that share a scope"},
    {"elimination", "eliminate the variables that are functional or have few neighbours"},
    {"dominance", "remove the values that another value always beats"},
    {"tree-decomposition", "search along a tree decomposition, recording bounds"},
    {"message-passing", "bound the nodes of a search on small tables by sweeps of messages"},
    {"local-search", "look for solutions of tables by simulated annealing"},
    {"descent", "look for solutions by rewriting one sequence at a time"},
}};

struct Options {
  // Any level but kAuto asks for plain branch and bound that maintains it.
  Level level = Level::kAuto;
  std::uint64_t seed = 0;
  std::uint32_t disabled = 0;  // one bit a technique
  // Empty, or a value (-1 if unknown) for each variable that is not auxiliary.
  std::vector<int> start;
  std::vector<int> witness;  // likewise; see Progress::audit
  int threads = 1;
  // The bytes that search may keep. There are four stores that grow: open nodes, the dual engine's
  // path, learnt clauses and the records of a tree decomposition.
  std::int64_t memory = std::int64_t{1600} << 20;
  // The work of an engine's shortest turn. Tests lower it, so that small problems are shared too.
  std::int64_t grain = 1'000'000;

  std::size_t memory_per_store() const { return memory / 4; }
  bool uses(Technique technique) const { return !(disabled >> static_cast<int>(technique) & 1); }
};

}  // namespace berge
