#include "learning/part.hpp"

namespace berge::learning {
namespace {

// The two searches take turns of this much work at first, and longer ones later.
constexpr std::int64_t kFirstTurn = 1'000'000;
// A part that leans to one of them gives the other turns this many times shorter.
constexpr int kLeaning = 8;

}  // namespace

Part::Part(Members members, Domains& domains, Progress& progress, std::vector<int>& best)
    : members_(std::move(members)),
      domains_(domains),
      sat_(domains.sat()),
      progress_(progress),
      best_(best),
      upper_(cost(best)),
      turn_(kFirstTurn) {
  for (const Term* term : members_.terms) base_ = add(base_, term->base);
  lower_ = base_;
}

Cost Part::cost(std::span<const int> assignment) const {
  Cost total = 0;
  for (const Term* term : members_.terms) {
    total = add(total, term->cost(domains_.problem(), assignment));
    progress_.spend(term->filter ? 30 * term->factor->slots() : 20);
  }
  return total;
}

bool Part::adopt(std::span<const int> assignment) {
  const Cost found = cost(assignment);
  if (found >= upper_) return false;
  upper_ = found;
  for (int x : members_.variables) best_[x] = assignment[x];
  return true;
}

void Part::enter() { sat_.focus(std::move(members_.atoms)); }

void Part::leave() { members_.atoms = sat_.focus({}); }

void Part::start() {
  sat_.settle();
  guard_ = sat_.new_literal(true);
  strict_ = sat_.new_literal(true);
  objective_ = &sat_.add_propagator<Inequality>(sat_, strict_);
  post_objective();
  cores_ = std::make_unique<Cores>(sat_, progress_, guard_, negated(strict_));
  for (const Term* term : members_.terms) {
    Cost below = 0;
    for (const auto [literal, height] : term->ladder()) {
      cores_->add_penalty(literal, height - below);
      below = height;
    }
  }
}

void Part::post_objective() {
  std::vector<Ladder> ladders;
  for (const Term* term : members_.terms) ladders.push_back(term->ladder());
  objective_->set_ladders(std::move(ladders));
}

void Part::demand(Cost most) {
  if (most >= most_) return;
  most_ = most;
  const int* witness = progress_.witness();
  if (witness && cost({witness, best_.size()}) > most) {
    sat_.drop_from_witness(guard_), sat_.drop_from_witness(strict_);
  }
  objective_->set_bound(most - base_);
}

void Part::imitate_best() {
  std::vector<Literal> values;
  for (int x : members_.variables) values.push_back(domains_.literal(x, best_[x]));
  sat_.imitate(values);
}

Answer Part::step(Lean lean, std::int64_t until) {
  if (turn_left_ <= 0) {
    from_below_ = !from_below_;
    turn_left_ = turn_ += turn_ / 8;
    if (lean == (from_below_ ? Lean::kAbove : Lean::kBelow)) turn_left_ /= kLeaning;
    if (!from_below_) imitate_best();
  }
  const std::int64_t started = progress_.work();
  until = std::min(until, started + turn_left_);
  const Answer answer = from_below_ ? cores_->step(most_ - base_, until)
                                    : sat_.solve(std::array{guard_, strict_}, until);
  turn_left_ -= progress_.work() - started;
  return answer;
}

// Keeps the model if it is better, and gives a rung to each cost that it got away with.
bool Part::take_model() {
  const std::vector<int>& model = domains_.read(members_.variables);
  std::vector<std::pair<Filter*, Cost>> missing;
  for (const Term* term : members_.terms) {
    if (!term->filter) continue;
    const Cost height = term->factor->cost(model) - term->base;
    const auto paid = [&](Rung rung) {
      return rung.height >= height && sat_.is_true(rung.literal);
    };
    if (height > 0 && std::ranges::none_of(term->ladder(), paid)) {
      missing.emplace_back(term->filter, height);
    }
  }
  const bool improved = adopt(model);
  for (const auto& [filter, height] : missing) {
    const int k = filter->add_rung(height);
    const Ladder& ladder = filter->ladder();
    // Where the next rung is true, its own penalty already covers this step.
    Literal penalty = ladder[k].literal;
    if (k + 1 < ladder.size()) {
      const Literal next = ladder[k + 1].literal;
      penalty = sat_.new_literal(sat_.in_witness(penalty) && !sat_.in_witness(next));
      sat_.add_clause({negated(ladder[k].literal), next, penalty});
    }
    cores_->add_penalty(penalty, height - (k ? ladder[k - 1].height : 0));
  }
  if (!missing.empty()) post_objective();
  return improved;
}

bool Part::run(Cost most, Lean lean, std::int64_t until) {
  if (!cores_) start();
  demand(std::min(most, upper_ - 1));
  if (alone_ && !sat_.is_fact(guard_)) sat_.demand_improvement(guard_);
  while (progress_.work() < until) {
    const Answer answer = step(lean, until);
    if (answer == Answer::kRefuted) {
      lower_ = std::max(lower_, most_ + 1);
      return false;
    }
    lower_ = std::max(lower_, std::min(base_ + cores_->bound(), most_ + 1));
    if (answer == Answer::kModel && take_model()) return true;
  }
  return false;
}

}  // namespace berge::learning
