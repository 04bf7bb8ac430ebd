#include "engine/run/supervisor.hpp"

#include <algorithm>

#include "engine/run/cluster.hpp"
#include "storage/budget.hpp"

namespace lockstep {
namespace {

using namespace std::chrono_literals;

constexpr auto kTick = 10ms;
constexpr auto kTickNearCap = 1ms;
constexpr std::uint64_t kNearCapBytes = 48 << 20;  // more than a thread can touch in one ordinary tick
constexpr auto kReportEvery = 200ms;

// A search that pauses reads its cold shards once more, perhaps from a slow disk.
std::chrono::seconds time_to_pause(std::uint64_t disk_bytes) {
  constexpr std::uint64_t kBytesPerSecond = 20 << 20;
  return 3s + std::chrono::seconds(disk_bytes / kBytesPerSecond);
}

}  // namespace

Supervisor::Supervisor(const Options& options) : options_(options) {
  halt_.set_memory_cap(options.memory);
  inspect(Clock::now());
  const bool needed = options.deadline || options.interrupt != nullptr || options.memory != UINT64_MAX ||
                      options.progress || !options.checkpoint_dir.empty() || options.parent != nullptr;
  if (needed) thread_ = std::thread([this] { watch(); });
}

Supervisor::~Supervisor() {
  if (!thread_.joinable()) return;
  {
    const std::lock_guard hold(lock_);
    finished_ = true;
  }
  wake_.notify_one();
  thread_.join();
}

bool Supervisor::stopping() {
  if (options_.cluster != nullptr && options_.cluster->failure()) return true;
  const std::lock_guard hold(lock_);
  return stop_ != Limit::none;
}

void Supervisor::begin_task(std::string task) {
  const std::lock_guard hold(lock_);
  task_ = std::move(task);
  halt_.raise(stop_);
  states_stored = states_finished = states_expanded = depth = disk_bytes = 0;
}

void Supervisor::forget_shortage() {
  const std::lock_guard hold(lock_);
  if (halt_.raised() == Limit::memory) halt_.raise(stop_);
}

void Supervisor::abandon_task() {
  const std::lock_guard hold(lock_);
  if (stop_ == Limit::none) halt_.raise(Limit::superseded);
}

void Supervisor::end_task() {
  const std::lock_guard hold(lock_);
  if (halt_.raised() == Limit::superseded) halt_.raise(stop_);
}

void Supervisor::stop(Limit limit) {
  const std::lock_guard hold(lock_);
  halt_.raise(stop_ = limit);
}

void Supervisor::set_rivals(std::string text) {
  const std::lock_guard hold(lock_);
  rivals_ = std::move(text);
}

void Supervisor::set_saveable(bool saveable) {
  const std::lock_guard hold(lock_);
  saveable_ = saveable;
  checkpoint_wanted_ = false;
}

void Supervisor::checkpoint_written() {
  const std::lock_guard hold(lock_);
  checkpoint_wanted_ = false;
  last_checkpoint_ = Clock::now();
  requests_served_ = requests_seen_;
  if (stop_ != Limit::none) halt_.raise(stop_);
  halt_.poll();
}

void Supervisor::inspect(Clock::time_point now) {
  if (stop_ == Limit::none) {
    stop_time_ = now;
    if (options_.deadline && now >= *options_.deadline) stop_ = Limit::time;
    if (options_.interrupt != nullptr && *options_.interrupt) stop_ = Limit::interrupt;
    if (options_.parent != nullptr && options_.parent->raised() != Limit::none)
      stop_ = options_.parent->raised();
  }
  if (options_.parent != nullptr) halt_.set_paused(options_.parent->paused());
  if (stop_ != Limit::none &&
      (!saveable_ || now - stop_time_ > time_to_pause(std::max(disk_bytes.load(), others_disk_bytes.load()))))
    halt_.raise(stop_);
  if (options_.save_requests != nullptr) requests_seen_ = *options_.save_requests;
  const bool due =
      requests_seen_ != requests_served_ || now - last_checkpoint_ >= options_.checkpoint_interval;
  if (saveable_ && (stop_ != Limit::none || due)) checkpoint_wanted_ = true;
  // The budget keeps the run under the cap. This catches what it does not see, such as a solver's memory or a
  // long trace, a little early, since that goes on growing until the flag is seen.
  if (options_.memory == UINT64_MAX || halt_.raised() != Limit::none) return;
  const std::uint64_t resident = resident_bytes();
  near_cap_ = resident + kNearCapBytes > options_.memory;
  if (resident > options_.memory - options_.memory / 32) halt_.raise(Limit::memory);
}

void Supervisor::watch() {
  std::chrono::duration<double> tick = kTick;
  if (!options_.checkpoint_dir.empty())
    tick = std::clamp<decltype(tick)>(options_.checkpoint_interval, 1ms, tick);
  Clock::time_point last_report = Clock::now();
  std::unique_lock hold(lock_);
  while (!wake_.wait_for(hold, near_cap_ ? kTickNearCap : tick, [&] { return finished_; })) {
    const Clock::time_point now = Clock::now();
    inspect(now);
    if (!options_.progress || now - last_report < kReportEvery) continue;
    last_report = now;
    try {
      const Progress progress{task_, phase_,           states_stored, states_expanded,
                              depth, resident_bytes(), disk_bytes,    rivals_};
      hold.unlock();
      options_.progress(progress);
    } catch (const std::exception&) {
      // A report that fails is left out; the run goes on.
    }
    if (!hold) hold.lock();
  }
}

}  // namespace lockstep
