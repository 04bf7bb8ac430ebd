// The one way in which a run stops early. Whatever catches `Halted` answers `unknown`.
#pragma once

#include <atomic>
#include <cstdint>
#include <stdexcept>
#include <string>

namespace lockstep {

enum class Limit : std::uint8_t { none, time, interrupt, memory, disk, capacity };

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
      default:
        return "a limit was reached";
    }
  }

  Limit limit_;
};

// A flag that any thread may raise. Every loop that can run for more than some milliseconds polls it.
class Halt {
 public:
  void raise(Limit limit) { limit_.store(limit, std::memory_order_relaxed); }
  [[nodiscard]] Limit raised() const { return limit_.load(std::memory_order_relaxed); }

  void poll() const {
    if (const Limit limit = raised(); limit != Limit::none) throw Halted(limit);
  }

 private:
  std::atomic<Limit> limit_{Limit::none};
};

}  // namespace lockstep
