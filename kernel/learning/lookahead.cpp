#include "learning/lookahead.hpp"

#include <bit>
#include <utility>

namespace berge::learning {
namespace {

// Credit: at first as a multiple of the work of setting up, then for each state removed.
constexpr std::int64_t kFirstCredit = 20;
constexpr std::int64_t kReward = 2'000'000;
constexpr std::int64_t kRoundsOfCredit = 20;
// A sweep that takes more work than this for each removal is followed by deeper looks,
constexpr std::int64_t kDearRemoval = 220'000;
// which may take this many times as long.
constexpr std::int64_t kDeepShare = 3;
// The trials within a trial: at first, and more for each that fails.
constexpr int kInnerAttempts = 50;
constexpr int kInnerReward = 10;
// Threads claim this many boundaries at a time, and trade removals after this much work a word.
constexpr int kClaim = 32;
constexpr std::int64_t kTradeInterval = 50;

bool is_single(Word bits) { return !(bits & (bits - 1)); }

}  // namespace

Lookahead::Lookahead(const Problem& problem, Progress& progress, Common& common)
    : problem_(problem),
      progress_(progress),
      common_(common),
      reach_(problem),
      refuted_(!reach_.establish()),
      cleared_(reach_.words()),
      cleared_within_(reach_.words()) {
  reach_.commit();
  words_left_ = reach_.boundaries() / ++common_.members;
  const std::int64_t work = reach_.take_work();
  credit_ = kFirstCredit * work;
  progress.spend(work);
  audit();
}

Word Lookahead::untried(int word, const Cleared& cleared) const {
  const Word open = is_single(reach_[word]) ? 0 : reach_[word] & ~cleared[word];
  return open & -open;
}

int Lookahead::attempt(int word, Word bit, Cleared& cleared) {
  const std::size_t mark = reach_.changes().size();
  int fixed = -1;
  if (reach_.keep(word, bit)) {
    fixed = 0;
    for (const Reach::Change& change : reach_.changes().subspan(mark)) {
      const Word bits = reach_[change.word];
      cleared.add(change.word, is_single(bits) ? bits : 0);
      fixed += change.word >= reach_.boundaries();
    }
  }
  reach_.undo(mark);
  return fixed;
}

void Lookahead::remove(int word, Word bit) {
  refuted_ = refuted_ || !reach_.keep(word, ~bit);
  reach_.commit();
  ++removals_, ++untold_;
  credit_ += kReward / common_.members;
}

int Lookahead::claim_word() {
  if (next_word_ == claimed_)
    next_word_ = common_.swept.fetch_add(kClaim), claimed_ = next_word_ + kClaim;
  return next_word_++ % reach_.boundaries();
}

void Lookahead::sweep(int word) {
  for (Word bit; !refuted_ && (bit = untried(word, cleared_));) {
    const int fixed = attempt(word, bit, cleared_);
    if (fixed < 0) {
      remove(word, bit);
    } else {
      trials_.push_back({word, bit, fixed});
    }
  }
}

// Probes the words that the trial left with two bits, for as long as that removes some.
bool Lookahead::survives_from_within(const Trial& trial) {
  if (!(reach_[trial.word] & trial.bit)) return true;
  bool alive = reach_.keep(trial.word, trial.bit);
  int attempts = kInnerAttempts;
  cleared_within_.reset();
  for (std::size_t i = 0; alive && attempts > 0 && i < reach_.changes().size(); ++i) {
    const int word = reach_.changes()[i].word;
    if (std::popcount(reach_[word]) > 2) continue;
    for (Word bit; alive && (bit = untried(word, cleared_within_)); --attempts) {
      if (attempt(word, bit, cleared_within_) >= 0) continue;
      alive = reach_.keep(word, ~bit);
      attempts += kInnerReward;
    }
  }
  reach_.undo(0);
  return alive;
}

void Lookahead::end_sweep() {
  // While single trials still pay, they are the cheaper way.
  if (removals_ * kDearRemoval > round_work_) return end_round();
  // A state that keeps surviving may well belong to a solution.
  std::unique_lock lock(common_.mutex);
  for (Trial& trial : trials_) {
    const auto found = common_.survivals.find({trial.word, trial.bit});
    if (found != common_.survivals.end()) trial.fixed /= 1 + found->second;
  }
  lock.unlock();
  std::ranges::stable_sort(trials_, {}, &Trial::fixed);
  deep_work_ = kDeepShare * round_work_;
}

void Lookahead::end_round() {
  const bool fruitful = std::exchange(heard_, false) || removals_ > 0;
  exhausted_ = !fruitful && trials_.empty();
  // Early removals must not pay for probing a remainder that has many solutions.
  credit_ = std::min(credit_, fruitful ? kRoundsOfCredit * round_work_ : 0);
  round_work_ = removals_ = 0;
  const int members = common_.members;
  words_left_ = (reach_.boundaries() + members - 1) / members;
  trials_.clear();
  cleared_.reset();
}

void Lookahead::run(std::int64_t until) {
  while (is_active() && progress_.work() < until) {
    if (common_.members > 1 && progress_.work() >= next_trade_) {
      trade();
    } else if (words_left_ > 0) {
      sweep(claim_word());
      if (--words_left_ == 0) end_sweep();
    } else if (trials_.empty() || deep_work_ <= 0) {
      end_round();
    } else {
      const Trial trial = trials_.back();
      trials_.pop_back();
      if (survives_from_within(trial)) {
        const std::lock_guard lock(common_.mutex);
        ++common_.survivals[{trial.word, trial.bit}];
      } else {
        remove(trial.word, trial.bit);
      }
    }
    const std::int64_t work = 5 + reach_.take_work();
    credit_ -= work, deep_work_ -= work, round_work_ += work;
    progress_.spend(work);
  }
  audit();
}

// Needs the lock.
void Lookahead::publish() {
  common_.live.resize(reach_.words(), ~Word{0});
  for (int word = 0; word < reach_.words(); ++word) common_.live[word] &= reach_[word];
  common_.removals += untold_, known_ += untold_;
  untold_ = 0;
}

void Lookahead::trade() {
  std::unique_lock lock(common_.mutex);
  publish();
  const std::vector<Word> live = common_.live;
  const std::int64_t news = common_.removals - std::exchange(known_, common_.removals);
  lock.unlock();
  for (int word = 0; word < reach_.words() && !refuted_; ++word) {
    if (!(reach_[word] & ~live[word])) continue;
    refuted_ = !reach_.keep(word, live[word]);
    reach_.commit();
    heard_ = true, exhausted_ = false;
  }
  credit_ += news * kReward / common_.members;
  progress_.spend(reach_.words());
  next_trade_ = progress_.work() + kTradeInterval * (reach_.words() + 1);
}

void Lookahead::agree_on_encoding() {
  const std::lock_guard lock(common_.mutex);
  publish();
  if (!common_.encoded) common_.encoded = reach_.all_words();
  reach_.assign(*common_.encoded);
}

void Lookahead::link(int word, std::span<const Literal> literals) {
  Word bits = reach_[word];
  for (Literal literal : literals) {
    if (literal != kTrue) links_.push_back({word, literal, bits & -bits});
    bits &= bits - 1;
  }
}

void Lookahead::exchange(Sat& sat) {
  if (common_.members > 1 && !refuted_) trade();
  progress_.spend(5 * links_.size());
  std::erase_if(links_, [&](const Link& link) {
    if (refuted_) return false;
    if (!(reach_[link.word] & link.bit)) {
      if (!sat.is_fact(negated(link.literal))) sat.add_clause({negated(link.literal)});
      return true;
    }
    if (!sat.is_fact(negated(link.literal))) return false;
    refuted_ = !reach_.keep(link.word, ~link.bit);
    reach_.commit();
    exhausted_ = false;
    return true;
  });
  audit();
}

void Lookahead::audit() {
  const int* witness = progress_.witness();
  if (!witness) return;
  bool alive = !refuted_;
  for (int x = 0; alive && x < problem_.variables(); ++x) {
    const int word = reach_.variable_word(x);
    alive = word < 0 || reach_.keep(word, Word{1} << witness[x]);
  }
  reach_.undo(0);
  reach_.take_work();
  Progress::audit(alive, "probing a state");
}

}  // namespace berge::learning
