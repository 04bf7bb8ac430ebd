// How urgently the workers of a search are asked to return before their level is done.
//
// Any thread may raise the request, and only the thread that leads the search takes it back, between two runs
// of the workers. The levels are ordered, and each includes those before it.
#pragma once

#include <atomic>
#include <cstdint>

namespace lockstep {

class StopRequest {
 public:
  enum class Level : std::uint8_t {
    none,
    finish_roots,   // take no more roots, but expand those in hand, so that the search can go on later
    abandon_roots,  // give those up too, if they take long
    incomplete,     // a worker did give some up, so successors are missing for good
  };

  [[nodiscard]] bool at_least(Level level) const { return level_.load(std::memory_order_relaxed) >= level; }
  [[nodiscard]] Level level() const { return level_; }
  [[nodiscard]] bool raised() const { return at_least(Level::finish_roots); }

  void raise(Level level) {
    Level now = level_.load();
    while (now < level && !level_.compare_exchange_weak(now, level)) {
    }
  }

  // Returns whether it was raised. Not for an incomplete search, which cannot go on.
  bool withdraw() { return level_.exchange(Level::none) != Level::none; }

 private:
  std::atomic<Level> level_{Level::none};
};

}  // namespace lockstep
