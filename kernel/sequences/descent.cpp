#include "sequences/descent.hpp"

#include <cmath>
#include <numeric>
#include <utility>

namespace berge::sequences {

namespace {

constexpr int kFirstRounds = 3;
// Its share of the work is the relative gap times this, within these limits.
constexpr double kSharePerGap = 20;
constexpr double kLeastShare = 0.1;
constexpr double kMostShare = 2;
// Each round that finds nothing better halves that share, down to this.
constexpr double kLeastVigour = 0.125;
// After each sweep, a multiplier moves this share of the way to its tie's slope.
constexpr float kLearningRate = 0.5f;
constexpr int kWindow = 42;
constexpr double kWholeShare = 0.4;
constexpr int kWidth = 16;
constexpr int kFirstWidth = 64;
constexpr int kMostWidth = 1024;
// Each visit that leaves a hard limit broken doubles the severity. At this one, windows are stuck.
constexpr float kStuck = 4;
constexpr float kMostSeverity = 1024;
// A hard tie counts as this many times steeper than a value's typical cost.
constexpr float kHardness = 50;

Schedule schedule_for(const Problem& problem, const Blocks& blocks) {
  double costs = 1, count = 1;
  for (int x = 0; x < problem.variables(); ++x) {
    for (Cost cost : problem.unary(x)) {
      if (cost > 0 && !is_forbidden(cost)) costs += blocks.scaled(cost), ++count;
    }
  }
  const float gentle = costs / count;
  float steep = 1;
  for (const Total& total : blocks.totals) {
    for (float rate : {total.under, total.over}) {
      if (rate < kInfinite) steep = std::max(steep, rate * total.typical);
      if (rate >= kInfinite && total.is_tie) steep = std::max(steep, kHardness * gentle);
    }
  }
  return {gentle, steep};
}

}  // namespace

Descent::Descent(const Problem& problem, std::shared_ptr<const Blocks> blocks, std::uint64_t seed,
                 Progress& progress)
    : problem_(problem),
      blocks_(std::move(blocks)),
      progress_(progress),
      random_(seed),
      beam_(*blocks_, random_, progress),
      schedule_(schedule_for(problem, *blocks_)),
      stiffness_(schedule_.stiffness()),
      values_(problem.variables(), -1),
      sums_(blocks_->totals.size(), 0),
      multipliers_(sums_.size(), 0),
      cost_(problem.constant() / problem.unit()),
      broken_(blocks_->blocks.size()),
      order_(blocks_->blocks.size()) {
  for (const Block& block : blocks_->blocks) {
    memories_.emplace_back().multipliers.assign(block.resources.size(), 0);
  }
  for (const Total& total : blocks_->totals) {
    const Cost cost = total.factor->penalty()(0);
    is_forbidden(cost) ? void(++broken_) : void(cost_ += cost / problem.unit());
  }
  std::iota(order_.begin(), order_.end(), 0);
}

bool Descent::is_due() const { return schedule_.rounds() < kFirstRounds || credit_ > 0; }

void Descent::earn(std::int64_t work) {
  const double gap = 1 - static_cast<double>(progress_.lower()) / progress_.upper();
  credit_ += work * vigour_ * std::clamp(kSharePerGap * gap, kLeastShare, kMostShare);
}

void Descent::step() {
  const std::int64_t before = progress_.work();
  const bool on_credit = credit_ > 0;
  visit(order_[next_]);
  if (broken_ == 0 && cost_ < best_cost_ - 0.5) {
    best_cost_ = cost_, unreported_ = values_, improved_ = true;
  }
  if (++next_ == order_.size()) end_sweep();
  if (on_credit) credit_ -= progress_.work() - before;
}

void Descent::visit(int b) {
  const Block& block = blocks_->blocks[b];
  Memory& memory = memories_[b];
  const float charged = memory.automata;
  line_.load(block, memory);
  line_.values.clear(), line_.sums.clear();
  for (int x : block.host->scope()) line_.values.push_back(values_[x]);
  for (int total : block.resources) line_.sums.push_back(sums_[total]);
  weigh(block);
  search();
  if (!line_.has_values()) return;
  charged < kInfinite ? void(cost_ -= charged) : void(--broken_);
  cost_ += memory.automata;
  for (int i = 0; i < block.length(); ++i) assign(block.variable(i), line_.values[i]);
  const bool violates = std::ranges::any_of(block.resources, [&](int total) {
    return is_forbidden(blocks_->totals[total].factor->penalty()(sums_[total]));
  });
  memory.severity = violates ? std::min(2 * memory.severity, kMostSeverity) : 1;
}

// A value weighs its own cost, and the slope of each tie halfway along the amount that it adds.
void Descent::weigh(const Block& block) {
  line_.weights.clear();
  const float noise = schedule_.noise();
  for (int x : block.host->scope()) {
    const auto held = values_[x] < 0 ? std::span<const Term>{} : blocks_->terms(x, values_[x]);
    for (const Term& term : held) sums_[term.total] -= term.amount;
    for (int a = 0; Cost unary : problem_.unary(x)) {
      float weight = noise * random_.uniform();
      for (const auto [total, resource, amount] : blocks_->terms(x, a++)) {
        if (resource < 0) weight += amount * slope(total, sums_[total] + 0.5 * amount);
      }
      line_.weights.push_back(is_forbidden(unary) ? kInfinite : weight + blocks_->scaled(unary));
    }
    for (const Term& term : held) sums_[term.total] += term.amount;
  }
  progress_.spend(100 + 20 * line_.weights.size());
}

float Descent::slope(int t, double sum) const {
  const Total& total = blocks_->totals[t];
  const float rise = stiffness_ / (total.typical * total.typical);
  const float above = multipliers_[t] + rise * static_cast<float>(sum - total.high);
  const float below = multipliers_[t] + rise * static_cast<float>(sum - total.low);
  return above > 0 ? std::min(above, total.over) : std::clamp(below, -total.under, 0.0f);
}

// The beam loses its way over a long sequence, above all among the states of guests. So that is
// mostly taken in windows, cut anew each time.
void Descent::search() {
  const Block& block = line_.block();
  const int length = block.length();
  if (!line_.has_values()) return void(beam_.improve(line_, 0, length, kFirstWidth));
  if (const float severity = line_.memory().severity; severity >= kStuck && random_.below(2)) {
    line_.starved = starved_resource();
    const int width = std::min<float>(kWidth * severity, kMostWidth);
    if (line_.starved >= 0) return void(beam_.improve(line_, 0, length, width));
  }
  const bool whole = length <= kWindow * 3 / 2 || block.is_plain() ||
                     (block.guests.empty() && random_.uniform() < kWholeShare);
  int last = whole ? length : 1 + random_.below(kWindow);
  for (int first = 0; first < length; first = last, last += kWindow) {
    beam_.improve(line_, first, std::min(last, length), kWidth);
  }
}

// One that is below its hard floor, or -1.
int Descent::starved_resource() const {
  for (int r = 0; int t : line_.block().resources) {
    const Total& total = blocks_->totals[t];
    if (total.under >= kInfinite && sums_[t] < total.low) return r;
    ++r;
  }
  return -1;
}

void Descent::assign(int x, int value) {
  const int old = std::exchange(values_[x], value);
  if (old == value) return;
  cost_ += (problem_.unary(x)[value] - (old < 0 ? 0 : problem_.unary(x)[old])) / problem_.unit();
  for (const Term& term : blocks_->terms(x, value)) add(term.total, term.amount);
  if (old < 0) return;
  for (const Term& term : blocks_->terms(x, old)) add(term.total, -term.amount);
}

void Descent::add(int total, Sum amount) {
  const SumPenalty& penalty = blocks_->totals[total].factor->penalty();
  const Cost before = penalty(sums_[total]), after = penalty(sums_[total] += amount);
  broken_ += is_forbidden(after) - is_forbidden(before);
  cost_ +=
      ((is_forbidden(after) ? 0 : after) - (is_forbidden(before) ? 0 : before)) / problem_.unit();
}

void Descent::end_sweep() {
  next_ = 0;
  random_.shuffle(order_);
  for (int t = 0; t < sums_.size(); ++t) {
    multipliers_[t] += kLearningRate * (slope(t, sums_[t]) - multipliers_[t]);
  }
  if (schedule_.end_sweep()) {
    vigour_ = std::exchange(improved_, false) ? 1 : std::max(vigour_ / 2, kLeastVigour);
  }
  stiffness_ = schedule_.stiffness();
  if (!unreported_.empty() && best_cost_ * problem_.unit() < progress_.upper()) {
    progress_.offer(unreported_);
    progress_.spend(10 * problem_.values());
  }
  unreported_.clear();
  progress_.spend(10 * (sums_.size() + order_.size()));
}

}  // namespace berge::sequences
