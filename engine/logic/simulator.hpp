// Runs a tape on many rows at once, one row to each bit of a vector register.
//
// Rows are transposed into planes, one plane to a node, so that a gate costs one instruction for up to 512
// rows. The vector width is chosen at run time. Few rows, and tapes too long for the cache, use plain words.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "engine/logic/tape.hpp"

namespace lockstep {

// Consecutive gates of a tape, and the word of a key at which their bits start.
struct Segment {
  std::uint32_t first = 0;
  std::uint32_t size = 0;
  std::uint32_t key_at = 0;

  [[nodiscard]] std::size_t key_words() const { return words_for(size); }
};

class Simulator {
 public:
  // The most rows that are worth handing over at once.
  static constexpr std::size_t kBlock = 512;

  // Writes the result for each row. The tape has no unknowns.
  void evaluate(const Tape& tape, Words rows, Word* results);

  // Three-valued simulation: a bit of a result is set if it is true whatever the unknowns are. A row's key
  // has a bit for each gate of `segments`, which end the tape. It is set if the gate is *open*: its value
  // is unknown and reaches an output or a constraint through unknown values alone.
  void ternary(const Tape& tape, Words rows, Word* results, std::span<const Segment> segments = {},
               Word* keys = nullptr);

 private:
  Word* planes(std::size_t words);

  std::vector<Word> planes_;
};

}  // namespace lockstep
