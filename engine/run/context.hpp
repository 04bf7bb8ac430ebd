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
  std::uint64_t reserved_bytes = 0;      // of the cap, for other engines

  // If it is set: whether a question is still without an answer from any engine.
  std::function<bool(std::size_t question)> is_wanted;

  // If it is set, each `yield` on this thread calls it.
  std::function<void()> on_yield;

  // The calling thread takes the place of the one that made the context.
  void adopt() { owner_ = std::this_thread::get_id(); }

  // From `when` on, the next call of `yield` on this thread runs `task`, once.
  void interleave(Clock::time_point when, std::function<void()> task);

  // Long work calls this, from any thread, at points where it holds no lock.
  void yield() {
    if (std::this_thread::get_id() != owner_) return;
    if (on_yield) on_yield();
    if (task_ && Clock::now() >= due_) std::exchange(task_, {})();
  }

 private:
  std::thread::id owner_ = std::this_thread::get_id();
  Clock::time_point due_;
  std::function<void()> task_;
};

// Runs `task`, and returns what stopped it if a limit did.
std::optional<Halted> within_limits(const std::function<void()>& task);

// The same, for a task that the ranks of `options` do together. A limit that one rank meets ends the job for
// all. Only one of capacity may be the same on all, so the job goes on if they agree on that.
std::optional<Halted> within_limits(const Options& options, const std::function<void()>& task);

// Options for work on the side of a run: with its limits and its mode, but neither saved nor reported.
Options side_options(const RunContext& run, std::optional<std::chrono::duration<double>> time = {});

}  // namespace lockstep
