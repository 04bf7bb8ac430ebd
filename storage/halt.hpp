// The one way in which a run stops early. Whatever catches `Halted` answers `unknown`.
#pragma once

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <mutex>
#include <stdexcept>
#include <string>
#include <vector>

namespace lockstep {

enum class Limit : std::uint8_t { none, time, interrupt, memory, disk, capacity, superseded };

class Halted : public std::runtime_error {
 public:
  explicit Halted(Limit limit) : Halted(limit, describe(limit)) {}
  Halted(Limit limit, const std::string& message) : std::runtime_error(message), limit_(limit) {}

  [[nodiscard]] Limit limit() const { return limit_; }

 private:
  static const char* describe(Limit limit) {
    switch (limit) {
      case Limit::time:
        return "the time limit was reached; raise --timeout";
      case Limit::interrupt:
        return "interrupted";
      case Limit::memory:
        return "out of memory; raise --memory, or make the model smaller";
      case Limit::superseded:
        return "another engine has answered";
      default:
        return "a limit was reached";
    }
  }

  Limit limit_;
};

// A flag that any thread may raise. Every loop that can run for more than some milliseconds polls it. While
// it is paused and not raised, whoever polls it sleeps.
class Halt {
 public:
  void raise(Limit limit) { change(kPaused, static_cast<int>(limit)); }
  [[nodiscard]] Limit raised() const {
    return static_cast<Limit>(state_.load(std::memory_order_relaxed) & ~kPaused);
  }

  void set_paused(bool paused) { change(~kPaused, paused ? kPaused : 0); }
  [[nodiscard]] bool paused() const { return (state_.load(std::memory_order_relaxed) & kPaused) != 0; }

  void poll() const {
    if (state_.load(std::memory_order_relaxed) == 0) return;
    if (const Limit limit = wait_for_turn(); limit != Limit::none) throw Halted(limit);
  }

  // As `poll`, for where nothing may be thrown.
  [[nodiscard]] Limit wait_for_turn() const;

  // The cap on the resident memory of the process. It is set before another thread has this flag.
  void set_memory_cap(std::uint64_t bytes) { memory_cap_ = bytes; }

  // Throws Halted unless `bytes` more would fit under the cap. Memory outside a budget is only sampled, which
  // is too late for an array that is filled at once; so ask before making one. Small amounts always pass.
  void require_room(std::uint64_t bytes) const {
    if (bytes >= kSmallBytes && memory_cap_ != UINT64_MAX) measure_room(bytes);
  }

  // Makes sure that `more` items can be appended. A vector that grows exists twice for a moment.
  template <class T>
  void make_room(std::vector<T>& items, std::size_t more = 1) const {
    if (items.size() + more <= items.capacity()) return;
    require_room((items.size() + more) * sizeof(T));
    items.reserve(std::max(items.size() + more, 2 * items.size()));
  }

 private:
  static constexpr std::uint64_t kSmallBytes = std::uint64_t{256} << 10;

  static constexpr int kPaused = 1 << 8;

  void change(int kept, int set);
  void measure_room(std::uint64_t bytes) const;

  std::atomic<int> state_{0};  // the limit, and kPaused
  std::uint64_t memory_cap_ = UINT64_MAX;
};

// A mutex that several engines share. Its holder is never paused, or it would hold up the others.
class EngineMutex {
 public:
  void lock();
  void unlock();

 private:
  std::mutex mutex_;
};

// `*halt`, or if that is null a flag that is never raised and has no cap.
inline const Halt& or_unlimited(const Halt* halt) {
  static constexpr Halt kUnlimited;
  return halt != nullptr ? *halt : kUnlimited;
}

}  // namespace lockstep
