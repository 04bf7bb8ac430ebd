// Seeded chance, and the seeds of a run.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <initializer_list>
#include <random>
#include <vector>

namespace naive {

// The same numbers with every standard library, which its distributions do not promise.
class Dice {
 public:
  explicit Dice(std::uint64_t seed) : engine_(seed) {}

  int below(int count) { return static_cast<int>(engine_() % static_cast<std::uint64_t>(count)); }
  int between(int least, int most) { return least + below(most - least + 1); }
  bool percent(int chance) { return below(100) < chance; }

  template <class T>
  T pick(std::initializer_list<T> choices) {
    return choices.begin()[below(static_cast<int>(choices.size()))];
  }

 private:
  std::mt19937_64 engine_;
};

inline double from_environment(const char* name, double otherwise) {
  const char* const value = std::getenv(name);
  return value == nullptr ? otherwise : std::strtod(value, nullptr);
}

// LOCKSTEP_SCALE multiplies their number, and LOCKSTEP_SEED is the first.
inline std::vector<std::uint64_t> seeds(int count) {
#ifdef LOCKSTEP_SANITIZED
  count /= 8;
#endif
  const auto first = static_cast<std::uint64_t>(from_environment("LOCKSTEP_SEED", 0));
  std::vector<std::uint64_t> all(
      std::max<std::size_t>(1, static_cast<std::size_t>(count * from_environment("LOCKSTEP_SCALE", 1))));
  for (std::size_t i = 0; i < all.size(); ++i) all[i] = first + i;
  return all;
}

}  // namespace naive
