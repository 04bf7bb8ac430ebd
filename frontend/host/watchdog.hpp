// Applies a run's limits to work outside the engine, such as reading the model.
#pragma once

#include <condition_variable>
#include <functional>
#include <mutex>
#include <thread>

#include "engine/options.hpp"
#include "storage/halt.hpp"

namespace lockstep::host {

class Watchdog {
 public:
  // Raises `halt()` at the deadline, the interrupt or the memory cap of `options`. If the watchdog still
  // exists a moment later, the work is not polling, and `overdue` is called from another thread.
  explicit Watchdog(const Options& options, std::function<void(const Halted&)> overdue = {});
  ~Watchdog();

  [[nodiscard]] const Halt& halt() const { return halt_; }

 private:
  // Returns whether the work is still going on after `time`.
  bool outlasts(std::chrono::milliseconds time);

  Halt halt_;
  std::mutex mutex_;
  std::condition_variable wake_;
  bool finished_ = false;
  std::thread thread_;
};

}  // namespace lockstep::host
