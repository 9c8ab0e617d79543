#include "learning/filter.hpp"

#include <utility>

namespace berge::learning {
namespace {

// The hint of an inference about the cost; that of a removal is its position.
constexpr int kCost = -1;
// A factor that takes more arcs than this as a chain blames every removed value.
constexpr std::int64_t kMostArcsToExplain = 20'000;

}  // namespace

Filter::Filter(const Factor& factor, Domains& domains)
    : factor_(factor),
      domains_(domains),
      sat_(domains.sat()),
      marginals_(factor.watched_marginals(sat_.progress())) {
  for (int x : factor.scope()) {
    if (costs_.size() < domains.problem().size(x)) costs_.resize(domains.problem().size(x));
    for (Literal literal : domains.literals(x)) {
      literals_.push_back(literal);
      if (sat_.is_free(literal)) sat_.subscribe(negated(literal), *this, 0);
    }
  }
  sat_.spend(100 * factor.slots() + marginals_->least(0, 0, costs_.data()));
  base_ = std::min(std::ranges::min(std::span(costs_).first(factor.size(0))), kMaxTop);
}

int Filter::add_rung(Cost height) {
  const auto above = std::ranges::lower_bound(ladder_, height, {}, &Rung::height);
  const int index = above - ladder_.begin();
  sat_.backtrack(0, true);
  const Literal rung = sat_.new_literal(domains_.witness_cost(factor_) >= base_ + height);
  sat_.subscribe(negated(rung), *this, 0);
  if (index > 0) sat_.add_clause({negated(rung), ladder_[index - 1].literal});
  if (above != ladder_.end()) sat_.add_clause({negated(above->literal), rung});
  ladder_.insert(above, {rung, height});
  sat_.wake(*this);
  return index;
}

Cost Filter::limit(int before) const {
  for (const Rung& rung : ladder_) {
    if (sat_.was_true(negated(rung.literal), before)) return base_ + rung.height;
  }
  return domains_.problem().top();
}

bool Filter::read_domains() {
  int live = 0;
  for (int i = 0; i < factor_.arity(); ++i) {
    const Literal* literals = &literals_[factor_.first_slot(i)];
    for (int a = 0; a < factor_.size(i); ++a) {
      costs_[a] = sat_.is_false(literals[a]) ? kForbidden : 0;
      live += !costs_[a];
    }
    marginals_->set(i, costs_.data());
  }
  sat_.spend(30 + 5 * factor_.slots());
  return live == factor_.arity();
}

bool Filter::climb(Cost least) {
  const auto above = std::ranges::upper_bound(ladder_, least - base_, {}, &Rung::height);
  if (least >= domains_.problem().top()) return sat_.imply(kFalse, *this, kCost);
  // The lowest false rung has the shortest explanation.
  const auto refused =
      std::find_if(ladder_.begin(), above, [&](Rung rung) { return sat_.is_false(rung.literal); });
  if (refused != above) return sat_.imply(refused->literal, *this, kCost);
  return above == ladder_.begin() || sat_.imply(above[-1].literal, *this, kCost);
}

// Marginals may be lower bounds, so the last tuple is priced exactly.
bool Filter::check_tuple() { return climb(domains_.cost(factor_)); }

bool Filter::propagate() {
  if (read_domains()) return check_tuple();
  const Cost below = limit(sat_.trail().size());
  int live = 0;
  for (int i = 0; i < factor_.arity(); ++i) {
    const std::span<const Literal> literals(&literals_[factor_.first_slot(i)], factor_.size(i));
    if (std::ranges::any_of(literals, [&](Literal l) { return sat_.is_true(l); })) {
      ++live;
      continue;
    }
    sat_.spend(20 + marginals_->least(i, base_, costs_.data()));
    if (!climb(std::ranges::min(std::span(costs_).first(literals.size())))) return false;
    for (int a = 0; a < literals.size(); ++a) {
      if (costs_[a] >= below && !sat_.imply(negated(literals[a]), *this, i)) return false;
      live += !sat_.is_false(literals[a]);
    }
  }
  return live > factor_.arity() || check_tuple();
}

void Filter::shorten(Cost limit) {
  if (const auto* linear = dynamic_cast<const Linear*>(&factor_)) {
    const auto before = slots_;
    sat_.spend(acquit(*linear, limit, slots_));
    if (slots_ != before) return;
  }
  if (!std::exchange(unrolled_, true)) {
    const auto* chain = dynamic_cast<const Chain*>(&factor_);
    chain_ = factor_.as_chain(chain ? chain->arcs() : kMostArcsToExplain);
    if (!chain) sat_.spend(30 * (chain_ ? chain_->arcs() : kMostArcsToExplain));
  }
  if (chain_) sat_.spend(acquit(*chain_, limit, slots_));
}

void Filter::explain(Literal literal, int hint, int before, std::vector<Literal>& causes) {
  slots_.clear();
  for (Literal value : literals_) {
    const bool removed = sat_.was_true(negated(value), before);
    slots_.push_back(!removed                       ? Slot::kLive
                     : sat_.is_fact(negated(value)) ? Slot::kGone
                                                    : Slot::kBlamed);
  }
  Cost reached = domains_.problem().top();
  if (hint != kCost) {
    for (int slot = factor_.first_slot(hint); slot < factor_.first_slot(hint + 1); ++slot) {
      slots_[slot] = literals_[slot] == negated(literal) ? Slot::kLive : Slot::kGone;
    }
    reached = limit(before);
    const auto rung = std::ranges::find(ladder_, reached - base_, &Rung::height);
    if (rung != ladder_.end()) causes.push_back(negated(rung->literal));
  } else if (literal != kFalse) {
    reached = base_ + std::ranges::find(ladder_, literal, &Rung::literal)->height;
  }
  shorten(reached);

  for (int i = 0; i < factor_.arity(); ++i) {
    const std::size_t start = causes.size();
    Literal taken = kFalse;
    for (int slot = factor_.first_slot(i); slot < factor_.first_slot(i + 1); ++slot) {
      if (slots_[slot] == Slot::kBlamed) causes.push_back(negated(literals_[slot]));
      if (sat_.was_true(literals_[slot], before)) taken = literals_[slot];
    }
    // The value that was taken stands for several removals.
    if (taken != kFalse && causes.size() > start + 1) causes.resize(start), causes.push_back(taken);
  }
  sat_.spend(12 * factor_.slots());
}

}  // namespace berge::learning
