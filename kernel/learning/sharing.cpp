// The lemmas that solvers of one encoding pass to each other.
#include <utility>

#include "learning/sat.hpp"

namespace berge::learning {
namespace {

constexpr int kMostGlue = 5;
constexpr std::size_t kLongestShared = 40;
constexpr std::size_t kMostDeferred = 1 << 16;

}  // namespace

void Sat::share(int common_atoms, int solvers) {
  common_atoms_ = common_atoms;
  // A newcomer has yet to hear the facts.
  if (std::exchange(solvers_, solvers) != solvers) facts_told_ = 0;
}

void Sat::note_lemma(std::span<const Literal> literals, int glue) {
  if (glue > kMostGlue || literals.size() > kLongestShared) return;
  if (std::ranges::any_of(literals, [&](Literal l) { return atom_of(l) >= common_atoms_; })) return;
  lemmas_.push_back({{literals.begin(), literals.end()}, glue, improving_});
}

std::vector<Lemma> Sat::take_lemmas() {
  const int facts = level() ? level_starts_[0] : trail_.size();
  for (; facts_told_ < facts; ++facts_told_) note_lemma({&trail_[facts_told_], 1}, 1);
  return std::exchange(lemmas_, {});
}

void Sat::add_lemma(Lemma lemma) {
  if (lemma.improving && !improving_) {
    if (deferred_.size() < kMostDeferred) deferred_.push_back(std::move(lemma));
    return;
  }
  progress_.spend(20 * lemma.literals.size());
  if (std::ranges::any_of(lemma.literals, [&](Literal l) { return is_fact(l); })) return;
  insert(lemma.literals, lemma.glue, "a shared clause");
}

void Sat::demand_improvement(Literal guard) {
  improving_ = true;
  add_clause({guard});
  for (Lemma& lemma : std::exchange(deferred_, {})) add_lemma(std::move(lemma));
}

}  // namespace berge::learning
