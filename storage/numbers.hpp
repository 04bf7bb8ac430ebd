// An array of numbers that take four bytes each if their bound allows, and eight if not.
#pragma once

#include <atomic>

#include "storage/budget.hpp"

namespace lockstep {

class Numbers {
 public:
  // `size` zeros. No value will exceed `bound`.
  Numbers(std::uint64_t size, std::uint64_t bound, const Meter& meter)
      : wide_(bound > UINT32_MAX), short_(wide_ ? 0 : size, meter), long_(wide_ ? size : 0, meter) {}

  static std::uint64_t bytes(std::uint64_t size, std::uint64_t bound) {
    return size * (bound > UINT32_MAX ? 8 : 4);
  }

  std::uint64_t operator[](std::uint64_t i) const { return wide_ ? long_[i] : short_[i]; }

  void set(std::uint64_t i, std::uint64_t value) {
    if (wide_) {
      long_[i] = value;
    } else {
      short_[i] = static_cast<std::uint32_t>(value);
    }
  }

  // Safe from several threads. Returns the new value.
  std::uint64_t add_shared(std::uint64_t i, std::int64_t change) {
    if (wide_) return std::atomic_ref(long_[i]).fetch_add(change, std::memory_order_relaxed) + change;
    const auto narrow = static_cast<std::uint32_t>(change);
    return std::uint32_t{std::atomic_ref(short_[i]).fetch_add(narrow, std::memory_order_relaxed) + narrow};
  }

 private:
  bool wide_;
  Vector<std::uint32_t> short_;
  Vector<std::uint64_t> long_;
};

}  // namespace lockstep
