// An invertible hash of a key, in the key's own width.
//
// The first word goes through xxHash's avalanche, narrowed to its bits, after the XXH3 hash of any further
// words has been folded into it. Since nothing is lost, a table can drop the bits that a slot's position
// gives and still be exact.
#pragma once

#include "storage/hash.hpp"

namespace lockstep {

// Modulo 2^64, by Newton's iteration: each round doubles the number of right bits.
constexpr Word odd_inverse(Word odd) {
  Word x = odd;
  for (int round = 0; round < 5; ++round) x *= 2 - odd * x;
  return x;
}

class Scrambler {
 public:
  explicit Scrambler(std::size_t key_bits)
      : bits_(std::clamp<std::size_t>(key_bits, 1, 64)), shift_((bits_ + 1) / 2), mask_(low_bits(bits_)) {}

  // The width of a scrambled first word.
  [[nodiscard]] std::size_t bits() const { return bits_; }

  template <class Width>
  Word scramble(const Word* key, Width words) const {
    Word x = (key[0] ^ rest(key, words)) * XXH_PRIME64_2 & mask_;
    x ^= x >> shift_;
    return x * XXH_PRIME64_3 & mask_;
  }

  // The original first word of a key whose first word is scrambled.
  template <class Width>
  Word unscramble(const Word* key, Width words) const {
    constexpr Word kUndo3 = odd_inverse(XXH_PRIME64_3);
    constexpr Word kUndo2 = odd_inverse(XXH_PRIME64_2);
    Word x = key[0] * kUndo3 & mask_;
    x ^= x >> shift_;
    return (x * kUndo2 & mask_) ^ rest(key, words);
  }

 private:
  template <class Width>
  static Word rest(const Word* key, Width words) {
    return words == 1 ? 0 : hash_state(key + 1, words - 1);
  }

  std::size_t bits_;
  std::size_t shift_;
  Word mask_;
};

}  // namespace lockstep
