// A small set of states for one thread, numbered in the order of their insertion.
#pragma once

#include <optional>

#include "storage/budget.hpp"
#include "storage/halt.hpp"
#include "storage/hash.hpp"

namespace lockstep {

class StateIndex {
 public:
  StateIndex(std::size_t words, const Meter& meter)
      : words_(words), states_(meter), slots_(kFewestSlots, meter) {}

  [[nodiscard]] std::uint32_t size() const { return size_; }

  // Valid until the next insertion.
  const Word* operator[](std::uint32_t number) const { return &states_[number * words_]; }

  [[nodiscard]] std::optional<std::uint32_t> find(const Word* state) const {
    const std::uint32_t entry = slots_[place(state)];
    return entry == 0 ? std::nullopt : std::optional(entry - 1);
  }

  // The state's number, and whether it is new.
  std::pair<std::uint32_t, bool> insert(const Word* state) {
    if (size_ >= slots_.size() / 2) grow();
    std::uint32_t& entry = slots_[place(state)];
    if (entry != 0) return {entry - 1, false};
    states_.insert(states_.end(), state, state + words_);
    entry = ++size_;
    return {entry - 1, true};
  }

  // Costs as much as the set holds, not as much as it once held.
  void clear() {
    for (; size_ > 0; --size_) slots_[place((*this)[size_ - 1])] = 0;
    states_.clear();
  }

 private:
  static constexpr std::size_t kFewestSlots = 16;

  [[nodiscard]] std::size_t place(const Word* state) const {
    return with_width(words_, [&](auto words) {
      for (Word hash = hash_state(state, words);; ++hash) {
        const std::size_t at = hash & (slots_.size() - 1);
        if (slots_[at] == 0 || same_state((*this)[slots_[at] - 1], state, words)) return at;
      }
    });
  }

  void grow() {
    if (size_ > UINT32_MAX / 2) throw Halted(Limit::capacity, "a local search met over 2^31 states");
    slots_.assign(2 * slots_.size(), 0);
    for (std::uint32_t number = 0; number < size_; ++number) slots_[place((*this)[number])] = number + 1;
  }

  std::size_t words_;
  std::uint32_t size_ = 0;
  Vector<Word> states_;
  Vector<std::uint32_t> slots_;  // numbers plus one
};

}  // namespace lockstep
