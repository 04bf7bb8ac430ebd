#include "frontend/host/watchdog.hpp"

#include <utility>

#include "storage/budget.hpp"

namespace lockstep::host {
namespace {

Limit limit_reached(const Options& options) {
  if (options.interrupt != nullptr && options.interrupt->load()) return Limit::interrupt;
  if (options.deadline && std::chrono::steady_clock::now() >= *options.deadline) return Limit::time;
  return resident_bytes() > options.memory ? Limit::memory : Limit::none;
}

}  // namespace

Watchdog::Watchdog(const Options& options, std::function<void(const Halted&)> overdue) {
  halt_.set_memory_cap(options.memory);
  thread_ = std::thread([this, options, give_up = std::move(overdue)] {
    using namespace std::chrono_literals;
    while (halt_.raised() == Limit::none) {
      if (!outlasts(5ms)) return;
      halt_.raise(limit_reached(options));
    }
    // Memory may still be growing, so there is no time to wait.
    if (give_up && outlasts(halt_.raised() == Limit::memory ? 0ms : 300ms)) give_up(Halted(halt_.raised()));
  });
}

Watchdog::~Watchdog() {
  {
    const std::scoped_lock lock(mutex_);
    finished_ = true;
  }
  wake_.notify_one();
  thread_.join();
}

bool Watchdog::outlasts(std::chrono::milliseconds time) {
  std::unique_lock lock(mutex_);
  return !wake_.wait_for(lock, time, [this] { return finished_; });
}

}  // namespace lockstep::host
