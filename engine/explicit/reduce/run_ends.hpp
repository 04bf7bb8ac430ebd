// Where the forced runs through some states end, for all workers. It may forget any of them.
//
// A state may lie in four slots, picked by hash, and a new entry replaces the oldest of them. A slot is a
// header, the state and the end. The header has a version, and a bit that is set while the slot is being
// written. A reader that sees either change takes the slot for empty. So nobody waits, and nobody sees half
// an entry.
#pragma once

#include <atomic>

#include "storage/budget.hpp"
#include "storage/word.hpp"

namespace lockstep {

class RunEnds {
 public:
  RunEnds(std::size_t words, const Meter& meter) : words_(words), cells_(meter) {}

  [[nodiscard]] std::size_t slots() const { return slots_; }

  // Forgets everything. `slots` is a power of two, or less than four for no table. Only while no worker runs.
  void reset(std::size_t slots) {
    slots_ = 0;
    Vector<Word>(cells_.get_allocator()).swap(cells_);
    if (slots < kWays) return;
    cells_.resize(slots * slot_words());
    slots_ = slots;
  }

  void prefetch(Word hash) {
    __builtin_prefetch(slot_of(hash, 0));
    __builtin_prefetch(slot_of(hash, kWays - 1));
  }

  enum class Found : std::uint8_t { no, first, again };

  // `end` is overwritten even if the state is not found. Two workers may both be the first to find an entry.
  Found find(Word hash, const Word* state, Word* end) {
    Word* const slot = holder_of(hash, state);
    if (slot == nullptr) return Found::no;
    Word header = load(slot[0]);
    if ((header & kWriting) != 0) return Found::no;
    for (std::size_t i = 0; i < words_; ++i) {
      if (load(slot[1 + i]) != state[i]) return Found::no;
      end[i] = load(slot[1 + words_ + i]);
    }
    if ((load(slot[0]) | kFound) != (header | kFound)) return Found::no;
    if ((header & kFound) != 0) return Found::again;
    std::atomic_ref(slot[0]).compare_exchange_strong(header, header | kFound);
    return Found::first;
  }

  void put(Word hash, const Word* state, const Word* end) {
    if (holder_of(hash, state) != nullptr) return;
    Word* slot = slot_of(hash, 0);
    for (std::size_t way = 1; way < kWays; ++way) {
      if (load(*slot_of(hash, way)) / kVersion < load(*slot) / kVersion) slot = slot_of(hash, way);
    }
    Word header = load(slot[0]);
    if ((header & kWriting) != 0 ||
        !std::atomic_ref(slot[0]).compare_exchange_strong(header, header | kWriting))
      return;
    for (std::size_t i = 0; i < words_; ++i) {
      store(slot[1 + i], state[i]);
      store(slot[1 + words_ + i], end[i]);
    }
    store(slot[0], (header & ~kFound) + kVersion);
  }

 private:
  static constexpr std::size_t kWays = 4;
  static constexpr Word kWriting = 1;
  static constexpr Word kFound = 2;
  static constexpr Word kVersion = 4;

  // A reader that has loaded a new word is sure to see the header that was stored before it.
  static Word load(Word& cell) { return std::atomic_ref(cell).load(std::memory_order_acquire); }
  static void store(Word& cell, Word value) { std::atomic_ref(cell).store(value, std::memory_order_release); }

  [[nodiscard]] std::size_t slot_words() const { return 1 + 2 * words_; }

  // The low bits of the hash pick the states at which runs stop.
  Word* slot_of(Word hash, std::size_t way) {
    return &cells_[((hash >> 24 & (slots_ - kWays)) + way) * slot_words()];
  }

  // The slot that seems to hold `state`, or null.
  Word* holder_of(Word hash, const Word* state) {
    for (std::size_t way = 0; way < kWays; ++way) {
      Word* const slot = slot_of(hash, way);
      std::size_t equal = 0;
      while (equal < words_ && load(slot[1 + equal]) == state[equal]) ++equal;
      if (equal == words_ && load(slot[0]) != 0) return slot;
    }
    return nullptr;
  }

  std::size_t words_;
  std::size_t slots_ = 0;
  Vector<Word> cells_;
};

}  // namespace lockstep
