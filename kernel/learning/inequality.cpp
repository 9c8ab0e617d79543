#include "learning/inequality.hpp"

namespace berge::learning {
namespace {

constexpr int kOverloaded = -1;

// The highest rung whose literal passes the test, or -1.
int highest(const Ladder& ladder, auto test) {
  int rung = ladder.size() - 1;
  while (rung >= 0 && !test(ladder[rung].literal)) --rung;
  return rung;
}

Cost height(const Ladder& ladder, int rung) { return rung < 0 ? 0 : ladder[rung].height; }

}  // namespace

Inequality::Inequality(Sat& sat, Literal guard) : sat_(sat), guard_(guard) {
  if (sat.is_free(guard)) sat.subscribe(guard, *this, 0);
}

void Inequality::set_ladders(std::vector<Ladder> ladders) {
  sat_.settle();
  for (const Ladder& ladder : ladders_) {
    for (const Rung& rung : ladder) sat_.unsubscribe(rung.literal, *this);
  }
  ladders_ = std::move(ladders);
  load_ = fixed_ = 0;
  for (Ladder& ladder : ladders_) {
    sat_.spend(100 + 50 * ladder.size());
    const Cost reached =
        height(ladder, highest(ladder, [&](Literal l) { return sat_.is_true(l); }));
    fixed_ = add(fixed_, reached);
    std::erase_if(ladder, [&](Rung r) { return r.height <= reached || !sat_.is_free(r.literal); });
    for (int k = 0; k < ladder.size(); ++k) {
      ladder[k].height -= reached;
      sat_.subscribe(ladder[k].literal, *this, ladder[k].height - height(ladder, k - 1));
    }
  }
  std::erase_if(ladders_, [](const Ladder& ladder) { return ladder.empty(); });
  std::ranges::stable_sort(ladders_, std::greater(), [](auto& l) { return l.back().height; });
  set_bound(bound_);
}

void Inequality::set_bound(Cost bound) {
  sat_.backtrack(0, true);
  bound_ = bound;
  capacity_ = bound - fixed_;
  wake_above_ = capacity_ - (ladders_.empty() ? 0 : ladders_[0].back().height);
  sat_.wake(*this);
}

bool Inequality::propagate() {
  if (sat_.is_false(guard_)) return true;
  const Cost slack = capacity_ - load_;
  if (slack < 0) return sat_.imply(negated(guard_), *this, kOverloaded);
  if (!sat_.is_true(guard_)) return true;
  int i = 0;
  for (; i < ladders_.size() && ladders_[i].back().height > slack; ++i) {
    const Ladder& ladder = ladders_[i];
    if (sat_.is_true(ladder.back().literal)) continue;
    int rung = 0;
    while (sat_.is_true(ladder[rung].literal)) ++rung;
    const Cost limit = height(ladder, rung - 1) + slack;
    while (rung < ladder.size() && ladder[rung].height <= limit) ++rung;
    if (rung < ladder.size() && !sat_.imply(negated(ladder[rung].literal), *this, i)) return false;
  }
  sat_.spend(20 + 6 * i);
  return true;
}

// Takes the tallest ladders until they overflow, then gives back what the excess allows.
void Inequality::explain(Literal literal, int hint, int before, std::vector<Literal>& causes) {
  const auto was_true = [&](Literal l) { return sat_.was_true(l, before); };
  const auto is_fact = [&](Literal l) { return sat_.is_fact(l); };
  Cost excess = -capacity_ - 1;
  if (hint != kOverloaded) {
    causes.push_back(guard_);
    excess += std::ranges::find(ladders_[hint], negated(literal), &Rung::literal)->height;
  }
  causes_.clear();
  for (int i = 0; i < ladders_.size() && excess < 0; ++i) {
    const Ladder& ladder = ladders_[i];
    const int rung = i == hint ? -1 : highest(ladder, was_true);
    if (rung < 0) continue;
    causes_.push_back({&ladder, rung, height(ladder, highest(ladder, is_fact))});
    excess += causes_.back().free;
  }
  int taken = 0;
  for (; excess < 0; ++taken) {
    const auto [ladder, rung, free] = causes_[taken];
    excess += height(*ladder, rung) - free;
  }
  while (taken-- > 0) {
    auto [ladder, rung, free] = causes_[taken];
    const Cost needed = height(*ladder, rung) - excess;
    if (needed <= free) {
      excess = free - needed;
      continue;
    }
    // A lower rung may have followed from this one too late to serve.
    for (int k = rung - 1; height(*ladder, k) >= needed; --k) {
      if (was_true((*ladder)[k].literal)) rung = k;
    }
    excess = height(*ladder, rung) - needed;
    causes.push_back((*ladder)[rung].literal);
  }
  sat_.spend(6 * ladders_.size() + 15 * causes_.size());
}

}  // namespace berge::learning
