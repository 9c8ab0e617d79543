#include "strategy/portfolio.hpp"

#include <system_error>
#include <utility>

#include "core/random.hpp"

namespace berge {
namespace {

// Slices grow with the run, from one grain to this many, so that engines keep their caches warm.
constexpr std::int64_t kLongestSlice = 50;
// Each further thread starts after this many grains, so that small problems do not pay for any.
constexpr std::int64_t kGrainsPerThread = 20;
constexpr std::chrono::milliseconds kLongestWait{1};
// What is left of every merit after a slice that narrowed the gap.
constexpr double kFading = 0.7;
// An engine that has shown nothing may still be about to finish a proof.
constexpr double kLeastMerit = 0.15;
constexpr double kMostMerit = 2;
// An engine is not judged before it has had this many turns, which a root ascent needs.
constexpr int kFirstTurns = 16;

}  // namespace

double Portfolio::Member::share() const { return weight * (merit + kLeastMerit); }

Portfolio::Portfolio(Team& team, const Options& options, int most_assistants)
    : team_(team),
      options_(options),
      most_assistants_(most_assistants),
      most_helpers_(team.threads() - 1) {}

void Portfolio::add(Seat& seat, std::unique_ptr<Engine> engine, double weight) {
  if (!engine) return;
  members_.push_back({{}, weight});
  members_.back().workers.push_back({&seat, std::move(engine)});
}

void Portfolio::run() {
  std::exception_ptr ending;
  try {
    serve(true);
  } catch (...) {
    ending = std::current_exception();
    team_.halt();
  }
  for (std::thread& helper : std::exchange(helpers_, {})) helper.join();
  if (failure_ || ending) std::rethrow_exception(failure_ ? failure_ : ending);
}

void Portfolio::serve(bool calling) {
  std::unique_lock lock(mutex_);
  while (!members_.empty()) {
    const Turn turn = next_turn();
    if (!turn.worker && turn_ended_.wait_for(lock, kLongestWait) == std::cv_status::timeout) {
      end_waiting();
    }
    lock.unlock();
    if (calling) start_helpers();
    std::optional<Outcome> outcome;
    turn.worker ? void(outcome = play(turn)) : team_.stand_by();
    lock.lock();
    if (outcome) settle(turn, std::move(*outcome));
  }
}

void Portfolio::help() {
  try {
    return serve(false);
  } catch (const Stopped&) {
    // The team knows why.
  } catch (...) {
    const std::lock_guard lock(mutex_);
    if (!failure_) failure_ = std::current_exception();
  }
  team_.halt();
}

void Portfolio::start_helpers() {
  const std::int64_t earned = team_.work() / options_.grain / kGrainsPerThread;
  try {
    while (std::ssize(helpers_) < std::min<std::int64_t>(earned, most_helpers_)) {
      helpers_.emplace_back(&Portfolio::help, this);
    }
  } catch (const std::system_error&) {
    most_helpers_ = helpers_.size();  // the system allows no more
  }
}

Portfolio::Turn Portfolio::next_turn() {
  std::vector<Member*> owed;
  double shares = 0;
  for (Member& member : members_) {
    if (!member.given_up) owed.push_back(&member), shares += member.share();
  }
  std::ranges::stable_sort(owed, {}, &Member::charged);
  const std::int64_t grain = options_.grain;
  std::int64_t slice = std::clamp(team_.work() / 50, grain, kLongestSlice * grain);
  for (Member* member : owed) {
    Worker* next = nullptr;
    bool waits = false;
    for (Worker& worker : member->workers) {
      waits |= worker.waiting;
      if (worker.busy || worker.waiting) continue;
      if (!next || worker.last_turn < next->last_turn) next = &worker;
    }
    if (!next) {
      // A worker that waits will soon have something to do, so the stopgap is short.
      if (waits) slice = grain;
      // An assistant is costly to set up, so it takes a share that its workers cannot use up.
      member->short_handed =
          !waits && team_.threads() * member->share() > shares * member->workers.size();
      continue;
    }
    next->busy = true, next->last_turn = ++turns_;
    const bool recruits = next == &member->workers.front() && member->short_handed &&
                          std::ssize(member->workers) <= most_assistants_;
    if (recruits && !member->spare_seat) member->spare_seat = &team_.add_seat();
    return {member, next, slice, recruits ? Random(options_.seed + turns_).bits() | 1 : 0};
  }
  // This thread has nothing to do, so any assistant is welcome.
  for (Member* member : owed) {
    member->short_handed |= std::ranges::none_of(member->workers, &Worker::waiting);
  }
  return {};
}

Portfolio::Outcome Portfolio::play(const Turn& turn) {
  Seat& seat = *turn.worker->seat;
  Engine& engine = *turn.worker->engine;
  Progress& progress = seat.progress();
  progress.sync();
  const std::int64_t before = progress.work();
  const Seat::Gains earlier = seat.gains();
  // With no solution to measure it against, a bound counts only if it leaps.
  const Cost least_rise = progress.has_solution() ? 0 : progress.lower() / 10;
  const bool useful = engine.run(before + turn.slice);
  const Seat::Gains gains = seat.gains();
  return {useful, progress.work() - before,
          (gains.lower - earlier.lower > least_rise) + 0.5 * (gains.upper > earlier.upper),
          useful && turn.recruit_seed
              ? engine.assistant(turn.member->spare_seat->progress(), turn.recruit_seed)
              : nullptr};
}

void Portfolio::settle(const Turn& turn, Outcome outcome) {
  Member& member = *turn.member;
  turn.worker->busy = false;
  if (outcome.assistant) {
    member.workers.push_back(
        {std::exchange(member.spare_seat, nullptr), std::move(outcome.assistant)});
    member.short_handed = false;
  }
  if ((member.given_up |= !outcome.useful)) {
    if (std::ranges::any_of(member.workers, &Worker::busy)) return;
    return void(members_.remove_if([&](const Member& other) { return &other == &member; }));
  }
  if (outcome.gain > 0) {
    for (Member& other : members_) other.merit *= other.turns < kFirstTurns ? 1 : kFading;
    member.merit = std::min(member.merit + outcome.gain, kMostMerit);
  }
  if (outcome.work == 0) return void(turn.worker->waiting = true);
  ++member.turns;
  member.charged += (outcome.work + 1) / member.share();
  end_waiting();
  turn_ended_.notify_all();
}

void Portfolio::end_waiting() {
  for (Member& member : members_) {
    for (Worker& worker : member.workers) worker.waiting = false;
  }
}

}  // namespace berge
