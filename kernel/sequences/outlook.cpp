#include "sequences/outlook.hpp"

#include <cmath>

namespace berge::sequences {
namespace {

// Passing a hard limit costs this many times the greatest weight.
constexpr float kFine = 8;
// A lane's multiplier is off the block's by the greatest weight, halved up to this many times.
constexpr float kOctaves = 8;
// The lanes after the first two try multipliers so steep that they say what can be reached.
constexpr int kFirstSteep = 2;
constexpr int kFirstNearby = 4;

}  // namespace

struct Backward {
  BERGE_INLINE static void price(Outlook& self, const Line& line, int i) {
    const Chain& host = *self.block_->host;
    Bounds* prices = &self.prices_[self.slot(i)];
    for (int a = 0; a < host.size(i); ++a) {
      Bounds price;
      BERGE_EACH(l, kLanes) price.lane[l] = line.weights[host.first_slot(i) + a];
      for (const Term& term : self.blocks_.terms(host.scope()[i], a)) {
        if (term.resource < 0) continue;
        const Bounds& rate = self.multipliers_[term.resource];
        const float amount = term.amount;
        BERGE_EACH(l, kLanes) price.lane[l] += rate.lane[l] * amount;
      }
      prices[a] = price;
    }
  }

  BERGE_INLINE static void step(Outlook& self, int i) {
    const Step& step = *self.block_->steps[i];
    const Bounds *prices = self.prices(i), *later = self.ahead(i + 1);
    if (self.bundles_.size() < step.bundles()) self.bundles_.resize(step.bundles());
    Bounds* bundles = self.bundles_.data();
    for (int b = 0; b < step.bundles(); ++b) {
      Bounds least;
      BERGE_EACH(l, kLanes) least.lane[l] = kInfinite;
      for (const auto [value, cost] : step.members_of(b)) {
        BERGE_EACH(l, kLanes) least.lane[l] = lesser(least.lane[l], prices[value].lane[l] + cost);
      }
      bundles[b] = least;
    }
    Bounds* here = &self.ahead_[self.first_state_[i - self.first_]];
    for (int q = 0; q < step.sources(); ++q) {
      Bounds least;
      BERGE_EACH(l, kLanes) least.lane[l] = kInfinite;
      for (const auto [target, bundle, cost] : step.from(q)) {
        BERGE_EACH(l, kLanes) {
          least.lane[l] =
              lesser(least.lane[l], later[target].lane[l] + bundles[bundle].lane[l] + cost);
        }
      }
      here[q] = least;
    }
  }

  BERGE_INLINE static float lesser(float x, float y) { return x < y ? x : y; }

  BERGE_INLINE static void run(Outlook& self, const Line& line) {
    for (int i = self.last_ - 1; i >= self.first_; --i) price(self, line, i), step(self, i);
  }
};

namespace {

BERGE_VECTORISED void pass_backward(Outlook& self, const Line& line) { Backward::run(self, line); }

}  // namespace

std::int64_t Outlook::prepare(Line& line, int first, int last) {
  block_ = &line.block(), first_ = first, last_ = last;
  first_slot_ = block_->host->first_slot(first);
  measure(line);
  choose_multipliers(line);

  std::int64_t work = 300 + 15 * slot(last);
  first_state_.assign(1, 0);
  for (int i = first; i < last; ++i) {
    const Step& step = *block_->steps[i];
    first_state_.push_back(first_state_.back() + step.sources());
    work += 2 * (step.sources() + step.edges.size() + step.members.size());
  }
  const int ends = block_->host->layer(last - 1).targets();
  ahead_.resize(std::max<std::size_t>(ahead_.size(), first_state_.back() + ends));
  prices_.resize(std::max<std::size_t>(prices_.size(), slot(last)));
  for (int q = 0; q < ends; ++q) {
    std::ranges::fill(ahead_[first_state_.back() + q].lane, line.after(0)[q]);
  }
  pass_backward(*this, line);
  learn(line);
  return work + pass_guests(line);
}

float Outlook::penalty(int resource, Sum sum) const {
  const Total& limits = total(resource);
  const Sum excess = std::max({Sum{0}, limits.low - sum, sum - limits.high});
  const float rate = sum < limits.low ? limits.under : limits.over;
  return excess * (rate < kInfinite ? rate : fine_ / limits.factor->stride());
}

void Outlook::measure(const Line& line) {
  rests_ = line.sums;
  for (int i = first_; line.has_values() && i < last_; ++i) {
    for (const Term& term : blocks_.terms(block_->variable(i), line.values[i])) {
      if (term.resource >= 0) rests_[term.resource] -= term.amount;
    }
  }
  spread_ = 1;
  for (float weight : std::span(line.weights).subspan(first_slot_, slot(last_))) {
    if (weight < kInfinite) spread_ = std::max(spread_, std::abs(weight));
  }
  fine_ = kFine * spread_ * line.memory().severity;
}

void Outlook::choose_multipliers(Line& line) {
  const int resources = block_->resources.size();
  multipliers_.resize(resources), binding_.clear();
  int steep = -1;
  for (int r = 0; r < resources; ++r) {
    const Total& limits = total(r);
    const float own = line.memory().multipliers[r];
    std::ranges::fill(multipliers_[r].lane, own), multipliers_[r].lane[0] = 0;
    const bool has_floor = limits.under > 0 && rests_[r] < limits.low;
    if (has_floor && (steep < 0 || random_.below(2))) steep = r;
    const bool tight = limits.over > 0 && line.sums[r] + limits.typical > limits.high;
    if (has_floor || tight || own != 0 || !line.has_values()) binding_.push_back(r);
  }
  if (line.starved >= 0) steep = line.starved;
  if (steep >= 0) {
    const float rate = 2 * fine_ / total(steep).typical;
    multipliers_[steep].lane[kFirstSteep] = -rate, multipliers_[steep].lane[kFirstSteep + 1] = rate;
  }
  random_.shuffle(binding_);
  for (int l = kFirstNearby, turn = 0; l < kLanes && !binding_.empty(); l += 2) {
    const int r = steep >= 0 && l < kFirstNearby + 4 ? steep : binding_[turn++ % binding_.size()];
    const float change = spread_ * std::exp2(-kOctaves * random_.uniform()) / total(r).typical;
    multipliers_[r].lane[l] += change, multipliers_[r].lane[l + 1] -= change;
  }
  constant_ = {};
  for (int r = 0; r < resources; ++r) {
    const Total& limits = total(r);
    const float hard = fine_ / limits.factor->stride();
    const float least = -(limits.under < kInfinite ? limits.under : hard);
    const float most = limits.over < kInfinite ? limits.over : hard;
    for (int l = 0; float& rate : multipliers_[r].lane) {
      rate = std::clamp(rate, least, most);
      constant_.lane[l++] += rate * (rests_[r] - (rate > 0 ? limits.high : limits.low));
    }
  }
  // As if its floor were out of reach, so that labels rank by how much of it they will have.
  if (line.starved >= 0) {
    constant_.lane[kFirstSteep] -=
        multipliers_[steep].lane[kFirstSteep] * total(steep).factor->span();
  }
}

void Outlook::learn(Line& line) const {
  const auto before = line.before(0);
  const Bounds& root = ahead(first_)[std::ranges::min_element(before) - before.begin()];
  const auto bound = [&](int l) { return root.lane[l] + constant_.lane[l]; };
  int best = 1;
  for (int l = 0; l < kLanes; ++l) {
    if ((l < kFirstSteep || l >= kFirstNearby) && bound(l) > bound(best)) best = l;
  }
  for (int r = 0; r < multipliers_.size(); ++r) {
    line.memory().multipliers[r] = multipliers_[r].lane[best];
  }
}

// A guest's bound is only what it charges itself.
std::int64_t Outlook::pass_guests(const Line& line) {
  std::int64_t work = 0;
  guests_ahead_.clear(), first_guest_state_.resize(block_->guests.size());
  for (int g = 0; g < block_->guests.size(); ++g) {
    auto& first_state = first_guest_state_[g];
    first_state.assign(last_ - first_ + 1, guests_ahead_.size());
    const auto after = line.after(g + 1);
    guests_ahead_.insert(guests_ahead_.end(), after.begin(), after.end());
    for (int i = last_ - 1; i >= first_; --i) {
      const int later = first_state[i - first_] = first_state[i + 1 - first_];
      const Lookup* guest = block_->guests[g][i];
      if (!guest) continue;
      first_state[i - first_] = guests_ahead_.size();
      const float* weights = &line.weights[block_->host->first_slot(i)];
      for (int q = 0; q < guest->sources(); ++q) {
        float least = kInfinite;
        for (int a = 0; a < guest->size; ++a) {
          const auto [target, cost] = guest->at(q, a);
          if (weights[a] < kInfinite) least = std::min(least, cost + guests_ahead_[later + target]);
        }
        guests_ahead_.push_back(least);
      }
      work += 2 * guest->moves.size();
    }
  }
  return work;
}

}  // namespace berge::sequences
