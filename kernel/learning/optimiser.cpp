#include "learning/optimiser.hpp"

namespace berge::learning {
namespace {

constexpr std::int64_t kOptimiserTurn = 2'000'000;

// The part of each atom, or -1.
std::vector<int> number_parts(Encoding& encoding, bool split) {
  Domains& domains = encoding.domains();
  std::vector<std::vector<Literal>> groups;
  for (const Term& term : encoding.terms()) {
    if (!term.factor) continue;
    auto& group = groups.emplace_back();
    for (int x : term.scope()) group.push_back(domains.literal(x, domains.value(x)));
    for (const Rung& rung : term.ladder()) group.push_back(rung.literal);
  }
  std::vector<int> numbers = domains.sat().components(groups);
  if (split) return numbers;
  for (int& number : numbers) number = std::min(number, 0);
  return numbers;
}

}  // namespace

Optimiser::Optimiser(Encoding& encoding, Progress& progress, std::vector<int> model, bool split)
    : progress_(progress), best_(std::move(model)) {
  Domains& domains = encoding.domains();
  const Problem& problem = domains.problem();
  domains.sat().settle();
  // A part reads its own variables from a model, and finds the fixed ones already there.
  domains.read_all();
  const std::vector<int> numbers = number_parts(encoding, split);
  const auto part_of = [&](int x) {
    return numbers[atom_of(domains.literal(x, domains.value(x)))];
  };

  std::vector<Part::Members> members(std::ranges::max(numbers) + 1);
  for (int atom = 0; atom < numbers.size(); ++atom) {
    if (numbers[atom] >= 0) members[numbers[atom]].atoms.push_back(atom);
  }
  for (int x = 0; x < problem.variables(); ++x) {
    if (part_of(x) >= 0) members[part_of(x)].variables.push_back(x);
  }
  lower_ = problem.constant();
  for (const Term& term : encoding.terms()) {
    int part = -1;
    for (int x : term.scope()) part = std::max(part, part_of(x));
    if (part >= 0) members[part].terms.push_back(&term);
    lower_ = add(lower_, part >= 0 ? term.base : term.cost(problem, best_));
  }
  std::ranges::stable_sort(members, {}, [](const auto& part) { return part.atoms.size(); });
  for (Part::Members& part : members) {
    if (part.terms.empty()) continue;
    open_.push_back(&parts_.emplace_back(std::move(part), domains, progress, best_));
  }
  domains.sat().focus({});
}

// A solution from elsewhere may be better in some parts only.
void Optimiser::adopt_incumbent() {
  if (!progress_.has_solution() || progress_.upper() == incumbent_) return;
  incumbent_ = progress_.upper();
  for (Part* part : open_) offered_ &= !part->adopt(progress_.solution());
}

void Optimiser::report() {
  if (!offered_ && progress_.offer(best_)) incumbent_ = progress_.upper();
  offered_ = true;
  progress_.raise_lower(open_.empty() ? kForbidden : lower_);
}

void Optimiser::take_turn(Part& part, std::int64_t until) {
  if (entered_ != &part) {
    if (entered_) entered_->leave();
    (entered_ = &part)->enter();
  }
  const bool alone = open_.size() == 1;
  if (alone) report(), part.stand_alone();
  while (!part.is_solved() && progress_.work() < until && lower_ <= progress_.cutoff()) {
    const Cost others = lower_ - part.lower();
    offered_ &= !part.run(progress_.cutoff() - others, lean_, until);
    lower_ = others + part.lower();
    if (alone) report();
  }
}

void Optimiser::run(std::int64_t until) {
  adopt_incumbent();
  report();
  while (!open_.empty() && progress_.work() < until && lower_ <= progress_.cutoff()) {
    Part* part = open_.front();
    if (!part->is_solved()) take_turn(*part, std::min(until, progress_.work() + kOptimiserTurn));
    open_.pop_front();
    if (!part->is_solved()) open_.push_back(part);
  }
  report();
}

}  // namespace berge::learning
