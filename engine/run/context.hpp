// What an engine works within: the options, the limits, its threads and the checkpoint.
#pragma once

#include <functional>
#include <optional>
#include <utility>

#include "engine/run/supervisor.hpp"
#include "engine/run/thread_pool.hpp"

namespace lockstep {

class Checkpoint;

class RunContext {
 public:
  using Clock = std::chrono::steady_clock;

  // `chosen` outlives the context.
  RunContext(const Options& chosen, Ears model_ears);

  const Options& options;
  const Ears ears;
  Supervisor supervisor;
  ThreadPool pool;
  Checkpoint* checkpoint = nullptr;      // null if the work is not to be saved or resumed
  std::uint64_t most_work = UINT64_MAX;  // states and arcs, for each search

  // From `when` on, the next call of `yield` on this thread runs `task`, once.
  void interleave(Clock::time_point when, std::function<void()> task);

  // Long work calls this, from any thread, at points where it holds no lock.
  void yield() {
    if (std::this_thread::get_id() == owner_ && task_ && Clock::now() >= due_) std::exchange(task_, {})();
  }

 private:
  const std::thread::id owner_ = std::this_thread::get_id();
  Clock::time_point due_;
  std::function<void()> task_;
};

// Runs `task`, and returns what stopped it if a limit did.
std::optional<Halted> within_limits(const std::function<void()>& task);

// Options for work on the side of a run: with its limits and its mode, but neither saved nor reported.
Options side_options(const RunContext& run, std::optional<std::chrono::duration<double>> time = {});

}  // namespace lockstep
