#include "sequences/beam.hpp"

#include <array>
#include <bit>
#include <cmath>
#include <utility>

namespace berge::sequences {
namespace {

// The bounds do not know what a guest's state is worth, so labels mostly compete with those in the
// same one. This share of the difference between two states' best labels is forgiven.
constexpr float kForgiven = 0.9f;
constexpr int kStrata = 256;
// A longer window looks at the limits after so many positions.
constexpr int kStretch = 512;

std::uint32_t scramble(std::uint64_t number) { return (number + 1) * 0x9e3779b97f4a7c15 >> 32; }

}  // namespace

struct Forward {
  using Candidate = Beam::Candidate;

  // Returns whether the value is within the limits and the guests take it.
  BERGE_INLINE static bool admit(const Beam& self, int i, Candidate& next) {
    const Block& block = *self.block_;
    const Sum* carried = self.carried_.data() + next.label * self.stride();
    for (const Term& term : self.blocks_.terms(block.variable(i), next.value)) {
      if (term.resource < 0) continue;
      if (carried[term.resource] + term.amount > self.ceilings_[term.resource]) return false;
      next.sums_key += self.salts_[term.resource] * term.amount;
    }
    carried += block.resources.size();
    for (int g = 0; g < block.guests.size(); ++g) {
      const Lookup* guest = block.guests[g][i];
      if (!guest) continue;
      const auto [target, cost] = guest->at(carried[g], next.value);
      next.bound += cost + self.outlook_.guest_ahead(g, i + 1)[target] -
                    self.outlook_.guest_ahead(g, i)[carried[g]];
      next.guests_key += scramble(g) * (target - carried[g]);
    }
    // Sums that floats cannot hold must not reach the sorting.
    return next.bound < self.cutoff_ && next.bound > -kInfinite;
  }

  BERGE_INLINE static std::int64_t expand(Beam& self, int i) {
    const Step& step = *self.block_->steps[i];
    const Bounds *prices = self.outlook_.prices(i), *ahead = self.outlook_.ahead(i + 1);
    std::int64_t work = 0;
    self.candidates_.clear();
    for (int k = 0; k < self.labels_.size(); ++k) {
      const Beam::Label& label = self.labels_[k];
      for (const auto [target, bundle, cost] : step.from(label.state)) {
        Bounds base, total;
        BERGE_EACH(l, kLanes) base.lane[l] = label.spent.lane[l] + ahead[target].lane[l];
        for (const auto [value, extra] : step.members_of(bundle)) {
          BERGE_EACH(l, kLanes) total.lane[l] = base.lane[l] + prices[value].lane[l];
          const float bound = greatest(total) + cost + extra + label.guests_ahead;
          work += 6;
          if (!(bound < self.cutoff_)) continue;
          Candidate next{bound, cost + extra, k, value, target, label.sums_key, label.guests_key};
          if (admit(self, i, next)) self.candidates_.push_back(next);
        }
      }
    }
    return work + 30 * self.candidates_.size();
  }

  BERGE_INLINE static void advance(Beam& self, int i) {
    const Block& block = *self.block_;
    const int stride = self.stride();
    self.next_labels_.resize(self.candidates_.size());
    self.next_carried_.resize(self.candidates_.size() * stride);
    self.first_trace_.push_back(self.traces_.size());
    Sum* carried = self.next_carried_.data();
    for (Beam::Label* label = self.next_labels_.data(); const Candidate& next : self.candidates_) {
      const Beam::Label& parent = self.labels_[next.label];
      std::copy_n(self.carried_.data() + next.label * stride, stride, carried);
      for (const Term& term : self.blocks_.terms(block.variable(i), next.value)) {
        if (term.resource >= 0) carried[term.resource] += term.amount;
      }
      carried += block.resources.size();
      float charged = next.host_cost, guests_ahead = 0;
      for (int g = 0; g < block.guests.size(); ++g, ++carried) {
        if (const Lookup* guest = block.guests[g][i]) {
          const auto [target, cost] = guest->at(*carried, next.value);
          *carried = target, charged += cost;
        }
        guests_ahead += self.outlook_.guest_ahead(g, i + 1)[*carried];
      }
      const Bounds& price = self.outlook_.prices(i)[next.value];
      BERGE_EACH(l, kLanes) label->spent.lane[l] = parent.spent.lane[l] + price.lane[l] + charged;
      label->automata = parent.automata + charged, label->guests_ahead = guests_ahead;
      label->state = next.state;
      label->sums_key = next.sums_key, label->guests_key = next.guests_key;
      self.traces_.push_back({next.label, next.value});
      ++label;
    }
    self.labels_.swap(self.next_labels_), self.carried_.swap(self.next_carried_);
  }

  BERGE_INLINE static std::int64_t run(Beam& self, int first, int last, int width) {
    std::int64_t work = 0;
    for (int i = first; i < last && !self.labels_.empty(); ++i) {
      work += 50 + expand(self, i);
      self.select(width);
      advance(self, i);
      work += (20 + self.stride()) * self.labels_.size();
    }
    return work;
  }
};

namespace {

BERGE_VECTORISED std::int64_t pass_forward(Beam& self, int first, int last, int width) {
  return Forward::run(self, first, last, width);
}

}  // namespace

bool Beam::improve(Line& line, int first, int last, int width) {
  block_ = &line.block();
  std::int64_t work = line.open(first, last);
  work += outlook_.prepare(line, first, last);
  const float current = line.has_values() ? current_cost(line, first, last) : kInfinite / 2;
  cutoff_ = line.starved < 0 ? current : kInfinite / 2;
  start(line, first);
  for (int from = first; from < last; from += kStretch) {
    if (from > first) progress_.spend(std::exchange(work, 0));
    work +=
        pass_forward(*this, from, std::min(from + kStretch, last), block_->is_plain() ? 1 : width);
  }
  cutoff_ = current;
  const bool improved = finish(line, first, last);
  progress_.spend(work);
  return improved;
}

// A little less, so that rounding does not pass the same values off as better.
float Beam::current_cost(const Line& line, int first, int last) const {
  float cost = line.memory().automata, size = 1 + cost;
  for (int i = first; i < last; ++i) {
    const float weight = line.weights[block_->host->first_slot(i) + line.values[i]];
    cost += weight, size += std::abs(weight);
  }
  for (int r = 0; r < line.sums.size(); ++r) cost += outlook_.penalty(r, line.sums[r]);
  return cost - 1e-6f * (size + std::abs(cost));
}

void Beam::start(const Line& line, int first) {
  std::vector<Sum>& carried = next_carried_;
  carried.clear(), ceilings_.clear(), salts_.clear();
  for (int r = 0; r < line.sums.size(); ++r) {
    const Total& total = blocks_.totals[block_->resources[r]];
    carried.push_back(outlook_.rest(r));
    ceilings_.push_back(total.over < kInfinite ? kMaxSum : std::max(total.high, line.sums[r]));
    const bool matters = line.starved < 0 && (total.under > 0 || line.memory().multipliers[r] != 0);
    salts_.push_back(matters ? scramble(r + 100) | 1 : 0);
  }
  float charged = 0, guests_ahead = 0;
  for (int g = 0; g < block_->guests.size(); ++g) {
    const auto state = std::ranges::min_element(line.before(g + 1));
    carried.push_back(state - line.before(g + 1).begin());
    charged += *state, guests_ahead += outlook_.guest_ahead(g, first)[carried.back()];
  }
  labels_.clear(), carried_.clear(), traces_.clear(), first_trace_.clear();
  for (int q = 0; q < line.before(0).size(); ++q) {
    if (line.before(0)[q] >= kInfinite) continue;
    Label label{outlook_.constant(), charged + line.before(0)[q], guests_ahead, q, 0, 0};
    for (float& spent : label.spent.lane) spent += label.automata;
    labels_.push_back(label);
    carried_.insert(carried_.end(), carried.begin(), carried.end());
  }
}

// Keeps the best of the candidates that look alike, and then the best of those.
void Beam::select(int width) {
  if (candidates_.size() < 2) return;
  const int shift = 32 - std::bit_width(2 * candidates_.size());
  table_.assign(std::size_t{1} << (32 - shift), -1);
  int kept = 0;
  for (const Candidate next : candidates_) {
    const std::uint32_t key = next.sums_key + next.guests_key + next.state * 0x85ebca6bu;
    for (std::size_t cell = key * 0x9e3779b1u >> shift;; cell = (cell + 1) & (table_.size() - 1)) {
      if (table_[cell] < 0) {
        candidates_[table_[cell] = kept++] = next;
        break;
      }
      Candidate& twin = candidates_[table_[cell]];
      if (twin.state == next.state && twin.sums_key == next.sums_key &&
          twin.guests_key == next.guests_key) {
        if (next.bound < twin.bound) twin = next;
        break;
      }
    }
  }
  candidates_.resize(kept);
  if (kept <= width) return;
  if (!block_->guests.empty()) {
    std::array<float, kStrata> best;
    best.fill(kInfinite);
    const auto stratum = [&](const Candidate& next) -> float& {
      return best[next.guests_key % kStrata];
    };
    for (const Candidate& next : candidates_) stratum(next) = std::min(stratum(next), next.bound);
    for (Candidate& next : candidates_) next.bound -= kForgiven * stratum(next);
  }
  std::ranges::nth_element(candidates_, candidates_.begin() + width, {}, &Candidate::bound);
  candidates_.resize(width);
}

bool Beam::finish(Line& line, int first, int last) {
  const int resources = line.sums.size();
  int best = -1;
  for (int k = 0; k < labels_.size(); ++k) {
    const Label& label = labels_[k];
    float cost = label.spent.lane[0] + line.after(0)[label.state] + label.guests_ahead;
    for (int r = 0; r < resources; ++r) {
      const Total& total = blocks_.totals[block_->resources[r]];
      const Sum sum = carried_[k * stride() + r];
      const bool breaks = line.has_values() && total.under >= kInfinite && sum < total.low &&
                          line.sums[r] >= total.low;
      cost += breaks ? kInfinite : outlook_.penalty(r, sum);
    }
    if (cost < cutoff_) cutoff_ = cost, best = k;
  }
  if (best < 0) return false;
  const Label& label = labels_[best];
  line.memory().automata = label.automata + line.after(0)[label.state] + label.guests_ahead;
  std::copy_n(carried_.begin() + best * stride(), resources, line.sums.begin());
  for (int i = last - 1; i >= first; --i) {
    const Trace trace = traces_[first_trace_[i - first] + best];
    line.values[i] = trace.value, best = trace.label;
  }
  return true;
}

}  // namespace berge::sequences
