// Where each automaton's local state lies in a packed global state. No field crosses a word.
#pragma once

#include <vector>

#include "engine/csm/network.hpp"
#include "storage/word.hpp"

namespace lockstep::csm {

struct Field {
  std::uint32_t word = 0;
  std::uint32_t shift = 0;
  Word mask = 0;

  [[nodiscard]] std::uint32_t get(const Word* state) const {
    return static_cast<std::uint32_t>(state[word] >> shift & mask);
  }
  void set(Word* state, std::uint32_t local) const {
    state[word] = (state[word] & ~(mask << shift)) | Word{local} << shift;
  }
};

struct Layout {
  std::vector<Field> fields;
  std::size_t bits = 0;

  explicit Layout(const Network& network) {
    for (const Automaton& automaton : network.automata) {
      const std::size_t width = std::bit_width(automaton.states.size() - 1);
      if (bits % 64 + width > 64) bits += 64 - bits % 64;
      const auto at = static_cast<std::uint32_t>(width == 0 ? 0 : bits);
      fields.push_back({at / 64, at % 64, low_bits(width)});
      bits += width;
    }
  }
};

}  // namespace lockstep::csm
