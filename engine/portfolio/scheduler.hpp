// Shares the threads and the memory of a run between the engine on the caller's thread, which *leads*, and
// its *rivals*, each on a thread of its own.
//
// An engine is paused through its halt flag. Every few milliseconds the cores go to those that have had least
// time for their weight. The rivals start once the lead has spent its head start on one task, or has none
// left.
#pragma once

#include <list>

#include "engine/run/context.hpp"

namespace lockstep {

class Scheduler {
 public:
  using Job = std::function<void(RunContext&)>;

  enum class Lead : std::uint8_t {
    elsewhere,  // it has all threads for other work, and the rivals rest
    racing,
    waiting,  // the rivals have all threads
  };

  Scheduler(RunContext& lead, EngineKind kind);
  Scheduler(const Scheduler&) = delete;
  Scheduler& operator=(const Scheduler&) = delete;
  ~Scheduler();

  // If `job` throws anything but a limit, the lead's task is abandoned and `rethrow` throws it.
  void add(EngineKind kind, Job job);
  void rethrow();

  void set_lead(Lead lead);

  // Sleeps for a slice at most. Returns whether some rival is at work, or yet to start.
  bool wait();

  // Ends the rivals' jobs and frees their memory.
  void dismiss();

 private:
  using Clock = RunContext::Clock;

  struct Rival {
    EngineKind kind;
    Job job;
    std::optional<RunContext> context = {};
    std::thread thread = {};
    std::atomic<bool> done = false;
  };

  // The time that an engine has had.
  struct Account {
    double seconds = 0;
    double weighted = 0;
    unsigned cores = 0;  // in this slice
  };

  // An engine that could run in the next slice.
  struct Candidate {
    RunContext* context;
    Account* account;
    double weight;
    unsigned cores;
  };

  void watch();
  bool has_room_for_rival();
  void start(Rival& rival);
  void share_cores(double seconds);
  std::vector<Candidate> candidates();
  [[nodiscard]] unsigned threads_of_rivals(const std::vector<Candidate>& all) const;
  void guard_memory();
  void report_progress();

  RunContext& lead_;
  const EngineKind lead_kind_;
  const Clock::time_point start_ = Clock::now();
  Options rival_options_;
  std::uint64_t rival_bytes_ = 0;  // what one may need to begin with, if there is a cap

  std::mutex lock_;  // guards the rest
  std::condition_variable wake_;
  bool finished_ = false;
  bool raced_ = false;  // some rival has started
  Lead state_ = Lead::elsewhere;
  double task_start_ = 0;  // in processor time
  std::list<Rival> rivals_;
  std::array<Account, 4> accounts_;  // by kind
  std::exception_ptr failure_;
  std::thread thread_;
};

}  // namespace lockstep
