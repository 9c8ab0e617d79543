#include "learning/cores.hpp"

#include <utility>

#include "learning/exclusions.hpp"

namespace berge::learning {
namespace {

// Each stratum takes in the weights down to this fraction of its dearest.
constexpr Cost kStratumRatio = 4;
constexpr std::int64_t kPatience = 10'000'000;
constexpr std::int64_t kCliqueWorkPerPenalty = 50'000;
constexpr std::size_t kLargestShrunk = 100;
constexpr std::int64_t kWorkToDropOne = 300'000;

}  // namespace

Cores::Cores(Sat& sat, const Progress& progress, Literal guard, Literal aside)
    : sat_(sat), progress_(progress), guard_(guard), aside_(aside) {}

Cores::Penalty& Cores::penalty(Literal literal) {
  const auto [entry, is_new] = index_.try_emplace(literal, penalties_.size());
  if (is_new) penalties_.push_back({literal, 0});
  return penalties_[entry->second];
}

void Cores::add_penalty(Literal literal, Cost weight) { penalty(literal).weight += weight; }

void Cores::count_further(Totalizer& totalizer, int count, Cost weight) {
  if (count > totalizer.size()) return;
  Penalty& next = penalty(totalizer.at_least(count));
  next = {next.literal, next.weight + weight, &totalizer, count};
}

// One of these penalties is paid.
void Cores::charge(std::span<const Literal> literals) {
  Cost weight = kForbidden;
  for (Literal literal : literals) weight = std::min(weight, penalty(literal).weight);
  bound_ = add(bound_, weight);
  for (Literal literal : literals) penalty(literal).weight -= weight;
  waiting_.push_back({{literals.begin(), literals.end()}, weight});
}

// If at most one of k penalties can be avoided, k - 1 are paid, and "all are" is a new penalty.
void Cores::charge_cliques() {
  std::vector<Literal> avoided;
  for (const Penalty& penalty : penalties_) avoided.push_back(negated(penalty.literal));
  const std::int64_t until = progress_.work() + kCliqueWorkPerPenalty * avoided.size();
  Exclusions exclusions(sat_, avoided, progress_, until);
  for (int seed = 0; seed < avoided.size(); ++seed) {
    while (penalties_[seed].weight > 0 && progress_.work() < until) {
      const auto clique = exclusions.clique(seed, [&](int i) { return penalties_[i].weight; });
      if (clique.size() < 3) break;
      Cost weight = kForbidden;
      for (int i : clique) weight = std::min(weight, penalties_[i].weight);
      std::vector<Literal> clause;
      for (int i : clique) {
        penalties_[i].weight -= weight;
        if (i != seed) bound_ = add(bound_, weight);
        clause.push_back(avoided[i]);
      }
      const auto in_witness = [&](Literal literal) { return sat_.in_witness(literal); };
      clause.push_back(sat_.new_literal(std::ranges::none_of(clause, in_witness)));
      sat_.add_clause(clause);
      add_penalty(clause.back(), weight);
    }
  }
}

// Gives the search more to assume: the counters of the waiting cores, or else the next stratum.
void Cores::widen() {
  for (const auto& [literals, weight] : waiting_) {
    for (Literal literal : literals) {
      const Penalty paid = penalty(literal);
      if (paid.totalizer) count_further(*paid.totalizer, paid.count + 1, weight);
    }
    if (literals.size() == 1) {
      sat_.add_clause({negated(guard_), literals[0]});
      continue;
    }
    count_further(totalizers_.emplace_back(sat_, literals), 2, weight);
  }
  if (!waiting_.empty()) return waiting_.clear();
  Cost next = 0;
  for (const Penalty& penalty : penalties_) {
    if (penalty.weight < threshold_) next = std::max(next, penalty.weight);
  }
  threshold_ = 1 + next / kStratumRatio;
}

void Cores::choose_assumptions(Cost most) {
  sat_.spend(5 * penalties_.size());
  assumptions_ = {guard_, aside_};
  for (Penalty& penalty : penalties_) {
    if (penalty.weight == 0 || sat_.is_fact(negated(penalty.literal))) continue;
    if (sat_.is_fact(penalty.literal)) {
      charge({&penalty.literal, 1});
    } else if (penalty.weight > most - bound_) {
      // Paying it would cost too much.
      sat_.add_clause({negated(guard_), negated(penalty.literal)});
      penalty.weight = 0;
    } else if (penalty.weight >= threshold_) {
      assumptions_.push_back(negated(penalty.literal));
    }
  }
}

// Drops the assumptions that a short search shows to be needless.
std::vector<Literal> Cores::shrink(std::vector<Literal> core) {
  std::erase(core, guard_);
  if (core.size() > kLargestShrunk) return core;
  std::ranges::stable_sort(core, std::greater(),
                           [&](Literal l) { return penalty(negated(l)).weight; });
  std::vector<Literal> trial;
  for (int i = core.size() - 1; i >= 0 && core.size() > 2; --i) {
    trial = {guard_, aside_};
    for (int k = 0; k < core.size(); ++k) {
      if (k != i) trial.push_back(core[k]);
    }
    if (sat_.solve(trial, progress_.work() + kWorkToDropOne) != Answer::kRefuted) continue;
    const auto is_needless = [&](Literal l) { return !std::ranges::count(sat_.core(), l); };
    i -= std::count_if(core.begin(), core.begin() + i, is_needless);
    std::erase_if(core, is_needless);
  }
  return core;
}

Answer Cores::step(Cost most, std::int64_t until) {
  if (threshold_ == kForbidden) charge_cliques();
  if (std::exchange(had_model_, false)) widen();
  choose_assumptions(most);
  if (bound_ > most) return Answer::kRefuted;
  const std::int64_t started = progress_.work();
  const Answer answer = sat_.solve(assumptions_, until);
  stalled_ = answer == Answer::kPaused ? stalled_ + progress_.work() - started : 0;
  // More assumptions make cores easier to find.
  if (stalled_ > kPatience) widen(), stalled_ = 0;
  had_model_ = answer == Answer::kModel;
  if (answer != Answer::kRefuted) return answer;
  std::vector<Literal> core = shrink(sat_.core());
  if (core.empty()) return Answer::kRefuted;
  for (Literal& literal : core) literal = negated(literal);
  charge(core);
  return Answer::kPaused;
}

}  // namespace berge::learning
