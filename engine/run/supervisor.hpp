// Watches a run from a thread of its own: the clock, the interrupt flag and the resident memory.
//
// A stop normally raises the halt flag at once. While a search could be saved, it first asks the search to
// pause, and raises the flag only if that takes too long.
#pragma once

#include <condition_variable>
#include <mutex>
#include <thread>

#include "engine/options.hpp"
#include "storage/halt.hpp"

namespace lockstep {

class Supervisor {
 public:
  explicit Supervisor(const Options& options);
  Supervisor(const Supervisor&) = delete;
  Supervisor& operator=(const Supervisor&) = delete;
  ~Supervisor();

  [[nodiscard]] const Halt& halt() const { return halt_; }

  // Whether the time is up, the user has interrupted or a rank has failed, even if a search is still being
  // saved.
  [[nodiscard]] bool stopping();

  // Starts on other properties. Either call forgets an earlier shortage of memory; other limits last.
  void begin_task(std::string task);
  void forget_shortage();

  // Halts the present task, which another engine has done, until `end_task`.
  void abandon_task();
  void end_task();

  // Halts all work for good.
  void stop(Limit limit);

  void set_paused(bool paused) { halt_.set_paused(paused); }

  // For progress reports.
  void set_rivals(std::string text);
  void begin_phase(const char* phase) { phase_ = phase; }

  // A checkpoint is wanted only while the running search can be saved.
  void set_saveable(bool saveable);
  [[nodiscard]] bool checkpoint_wanted() const { return checkpoint_wanted_.load(std::memory_order_relaxed); }

  // Restarts the interval. Throws Halted if the checkpoint was wanted because the run is to stop.
  void checkpoint_written();

  // For progress reports; any thread may update them.
  std::atomic<std::uint64_t> states_stored{0};
  std::atomic<std::uint64_t> states_expanded{0};
  std::atomic<std::uint64_t> depth{0};
  std::atomic<std::uint64_t> disk_bytes{0};

  // The most that another rank has spilled, and may have to read before the search can pause.
  std::atomic<std::uint64_t> others_disk_bytes{0};

  // For the scheduler, likewise.
  std::atomic<std::uint64_t> states_finished{0};  // those stored in levels that have been expanded
  std::atomic<std::uint64_t> own_bytes{0};        // of a symbolic engine

 private:
  using Clock = std::chrono::steady_clock;

  void watch();
  void inspect(Clock::time_point now);

  const Options& options_;
  Halt halt_;
  std::atomic<const char*> phase_{""};
  std::atomic<bool> checkpoint_wanted_{false};

  std::mutex lock_;  // guards the rest
  std::condition_variable wake_;
  bool finished_ = false;
  bool saveable_ = false;
  std::string task_;
  std::string rivals_;
  bool near_cap_ = false;
  Limit stop_ = Limit::none;
  Clock::time_point stop_time_;
  Clock::time_point last_checkpoint_ = Clock::now();
  unsigned requests_seen_ = 0;  // for a checkpoint
  unsigned requests_served_ = 0;
  std::thread thread_;
};

}  // namespace lockstep
