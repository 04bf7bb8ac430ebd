#include "storage/halt.hpp"

#include "storage/budget.hpp"

namespace lockstep {
namespace {

thread_local int mutexes_held = 0;

}  // namespace

void EngineMutex::lock() {
  mutex_.lock();
  ++mutexes_held;
}

void EngineMutex::unlock() {
  --mutexes_held;
  mutex_.unlock();
}

void Halt::change(int kept, int set) {
  int before = state_.load();
  while (!state_.compare_exchange_weak(before, (before & kept) | set)) {
  }
  if (before == kPaused && (before & kept) + set != kPaused) state_.notify_all();
}

Limit Halt::wait_for_turn() const {
  if (state_.load(std::memory_order_relaxed) == kPaused && mutexes_held == 0) state_.wait(kPaused);
  return raised();
}

void Halt::measure_room(std::uint64_t bytes) const {
  const auto fits = [&] { return resident_bytes() + bytes <= memory_cap_ - memory_cap_ / 32; };
  if (fits()) return;
  trim_heap();  // what was freed may still be resident
  if (!fits()) throw Halted(Limit::memory);
}

}  // namespace lockstep
