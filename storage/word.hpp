// States are packed into 64-bit words, lowest bits first. Unused bits are zero.
#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>
#include <type_traits>
#include <vector>

namespace lockstep {

static_assert(std::endian::native == std::endian::little, "packed states assume a little-endian machine");

using Word = std::uint64_t;
using State = std::vector<Word>;

// One state or several, end to end.
using Words = std::span<const Word>;

constexpr std::size_t words_for(std::size_t bits) { return bits <= 64 ? 1 : (bits + 63) / 64; }
constexpr Word low_bits(std::size_t count) { return count >= 64 ? ~Word{0} : (Word{1} << count) - 1; }

using OneWord = std::integral_constant<std::size_t, 1>;

// Calls `body` with the width as a compile-time constant when it is one word, the fast path.
template <class Body>
decltype(auto) with_width(std::size_t words, Body&& body) {
  return words == 1 ? body(OneWord{}) : body(words);
}

template <class Width>
bool same_state(const Word* a, const Word* b, Width words) {
  for (std::size_t i = 0; i < words; ++i) {
    if (a[i] != b[i]) return false;
  }
  return true;
}

template <class Width>
void copy_state(Word* to, const Word* from, Width words) {
  for (std::size_t i = 0; i < words; ++i) to[i] = from[i];
}

}  // namespace lockstep
