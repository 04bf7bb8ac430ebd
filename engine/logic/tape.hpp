// A part of a circuit, copied out as a straight list of gates that maps a row of bits to another.
//
// Node 0 is the constant, node 1 the unknown value, then come the bits of the row, then the gates. A variable
// that is not in the row becomes a gate whose operands are both unknown.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "engine/logic/aig.hpp"
#include "storage/word.hpp"

namespace lockstep {

using Literals = std::vector<Literal>;

struct Tape {
  struct Gate {
    Literal left;
    Literal right;
  };

  static constexpr Literal kUnknown = Literal::of_node(1);
  static constexpr std::uint32_t kFirstBit = 2;

  Tape() = default;

  // `row` names the variable of each bit, or is constant where a bit is unused. `order`, if given, is the
  // cone of the outputs and constraints in an order in which it can be evaluated.
  Tape(const Aig& logic, std::span<const Literal> row, std::span<const Literal> results,
       std::span<const Literal> conditions, std::span<const std::uint32_t> order = {});

  std::size_t words = 1;            // of a row
  std::vector<std::uint32_t> read;  // the words of a row that matter
  std::vector<Gate> gates;
  Literals outputs;
  Literals constraints;

  [[nodiscard]] std::uint32_t first_gate() const {
    return kFirstBit + 64 * static_cast<std::uint32_t>(words);
  }
  [[nodiscard]] std::uint32_t nodes() const {
    return first_gate() + static_cast<std::uint32_t>(gates.size());
  }
  [[nodiscard]] const Gate& gate(std::uint32_t node) const { return gates[node - first_gate()]; }

  // A result holds the outputs and then, if there are constraints, a bit that says that one is false.
  [[nodiscard]] std::size_t result_bits() const { return outputs.size() + (constraints.empty() ? 0 : 1); }
  [[nodiscard]] std::size_t result_words() const { return words_for(result_bits()); }
  [[nodiscard]] bool refused(const Word* result) const;
};

inline bool bit_of(const Word* row, std::size_t bit) { return (row[bit / 64] >> bit % 64 & 1) != 0; }
inline void set_bit(Word* row, std::size_t bit, bool value = true) {
  row[bit / 64] |= static_cast<Word>(value) << bit % 64;
}

// `width` bits from `place` on, at most 63.
inline Word field_of(const Word* row, std::size_t place, std::size_t width) {
  const std::size_t shift = place % 64;
  const Word above = shift + width > 64 ? row[place / 64 + 1] << (64 - shift) : 0;
  return (row[place / 64] >> shift | above) & low_bits(width);
}

inline bool Tape::refused(const Word* result) const {
  return !constraints.empty() && bit_of(result, outputs.size());
}

inline Literals joined(std::span<const Literal> first, std::span<const Literal> second) {
  Literals all(first.begin(), first.end());
  all.insert(all.end(), second.begin(), second.end());
  return all;
}

// `row`, with unused bits up to the end of its last word.
inline Literals padded(Literals row) {
  row.resize(64 * words_for(row.size()), kFalse);
  return row;
}

}  // namespace lockstep
