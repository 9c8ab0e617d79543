// Shares the work among engines. Each starts with a weight that the problem's structure suggests,
// and gains on the others whenever it is the one that narrows the gap. A thread takes the turn of
// the engine that is owed most. One whose share exceeds the threads that it has gets an assistant.
#pragma once

#include <condition_variable>
#include <exception>
#include <list>
#include <memory>
#include <vector>

#include "core/engine.hpp"
#include "core/options.hpp"
#include "parallel/team.hpp"

namespace berge {

class Portfolio {
 public:
  // No engine gets more than `most_assistants`.
  Portfolio(Team& team, const Options& options, int most_assistants);

  // The engine reports to the seat's Progress. A null engine is ignored.
  void add(Seat& seat, std::unique_ptr<Engine> engine, double weight);
  // Returns only when every engine has given up.
  void run();

 private:
  struct Worker {
    Seat* seat;
    std::unique_ptr<Engine> engine;
    bool busy = false;
    bool waiting = false;  // its last turn found nothing to do
    std::int64_t last_turn = 0;
  };
  struct Member {
    std::list<Worker> workers;  // the engine, then its assistants
    double weight;
    double merit = 1;
    int turns = 0;
    double charged = 0;          // its work so far, each slice divided by its share at the time
    bool short_handed = false;   // a thread would have served it, had it had a free worker
    Seat* spare_seat = nullptr;  // for the next assistant
    bool given_up = false;

    double share() const;
  };
  struct Turn {
    Member* member = nullptr;
    Worker* worker = nullptr;
    std::int64_t slice = 0;
    std::uint64_t recruit_seed = 0;  // not 0 if the engine is to be asked for an assistant
  };
  struct Outcome {
    bool useful;
    std::int64_t work;
    double gain;
    std::unique_ptr<Engine> assistant;
  };

  void serve(bool calling);
  void help();
  void start_helpers();
  Outcome play(const Turn& turn);
  // These need the lock.
  Turn next_turn();
  void settle(const Turn& turn, Outcome outcome);
  void end_waiting();

  Team& team_;
  const Options& options_;
  const int most_assistants_;
  std::vector<std::thread> helpers_;  // only the calling thread uses these two
  int most_helpers_;

  std::mutex mutex_;
  std::condition_variable turn_ended_;
  std::list<Member> members_;
  std::int64_t turns_ = 0;
  std::exception_ptr failure_;
};

}  // namespace berge
