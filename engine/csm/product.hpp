// The successors of one state, as a product of independent choices.
//
// A successor is the base state with one change from each factor; a factor's first change is none. Small
// factors are multiplied out in the output buffer, and an odometer runs over the rest.
#pragma once

#include <algorithm>
#include <array>
#include <cstring>

#include "engine/model/successors.hpp"
#include "storage/halt.hpp"

namespace lockstep::csm {

template <class Width>
class Product {
 public:
  explicit Product(Width words) : words_(words) {}

  [[nodiscard]] bool empty() const { return factors_.empty(); }

  void clear() {
    factors_.clear();
    used_ = 0;
  }

  // Room for the other `count - 1` changes of a new factor, as bits to flip. They start as zeros.
  Word* add_factor(std::size_t count) {
    const std::size_t first = used_;
    used_ += (count - 1) * words_;
    if (changes_.size() < used_) changes_.resize(2 * used_);
    for (std::size_t i = first; i < used_; ++i) changes_[i] = 0;
    factors_.push_back({first, count, 0});
    return &changes_[first];
  }

  [[nodiscard]] bool has_choice() const {
    return std::ranges::any_of(factors_, [](const Factor& factor) { return factor.count > 1; });
  }

  // Whether `state` is one of the successors. Factors change different bits, so each is asked on its own.
  [[nodiscard]] bool includes(const Word* base, const Word* state) const {
    State missing(words_);
    flip_all(missing.data(), base, words_, state);
    for (const Factor& factor : factors_) {
      State own(words_);
      for (std::size_t choice = 1; choice < factor.count; ++choice) {
        for (std::size_t i = 0; i < words_; ++i) own[i] |= change(factor, choice)[i] & missing[i];
      }
      for (std::size_t choice = 1; choice < factor.count; ++choice) {
        if (same_state(change(factor, choice), own.data(), words_))
          flip_all(missing.data(), missing.data(), words_, own.data());
      }
    }
    return std::ranges::all_of(missing, [](Word word) { return word == 0; });
  }

  // Changes `base` on the way.
  void emit(Word* base, Successors& out, const Halt& halt) {
    std::size_t block = 1;
    auto outer = factors_.begin();
    for (; outer != factors_.end() && block * outer->count <= Successors::kCapacity; ++outer)
      block *= outer->count;
    while (true) {
      Word* const states = out.reserve(block);
      copy_state(states, base, words_);
      std::size_t filled = words_;
      for (auto factor = factors_.begin(); factor != outer; filled *= factor++->count) {
        for (std::size_t choice = 1; choice < factor->count; ++choice) {
          multiply(states + choice * filled, states, filled, change(*factor, choice));
        }
      }
      out.commit(block, words_);

      auto wheel = outer;
      for (; wheel != factors_.end(); ++wheel) {
        if (wheel->turn != 0) flip_all(base, base, words_, change(*wheel, wheel->turn));
        wheel->turn = (wheel->turn + 1) % wheel->count;
        if (wheel->turn != 0) break;
      }
      if (wheel == factors_.end()) return;
      flip_all(base, base, words_, change(*wheel, wheel->turn));
      halt.poll();
    }
  }

 private:
  struct Factor {
    std::size_t first;
    std::size_t count;
    std::size_t turn;
  };

  [[nodiscard]] const Word* change(const Factor& factor, std::size_t choice) const {
    return &changes_[factor.first + (choice - 1) * words_];
  }

  // Most products are small, and loops of varying length are mispredicted; so one word goes four at a time,
  // into the slack of the buffer if need be.
  void multiply(Word* to, const Word* from, std::size_t size, const Word* bits) const {
    if constexpr (!std::is_same_v<Width, OneWord>) return flip_all(to, from, size, bits);
    const Word flipped = bits[0];
    std::array<Word, Successors::kSlackWords> some{};
    for (std::size_t at = 0; at < size; at += some.size()) {
      std::memcpy(some.data(), from + at, sizeof some);
      for (Word& state : some) state ^= flipped;
      std::memcpy(to + at, some.data(), sizeof some);
    }
  }

  void flip_all(Word* to, const Word* from, std::size_t size, const Word* bits) const {
    const Word first = bits[0];
    for (std::size_t at = 0; at < size; at += words_) {
      to[at] = from[at] ^ first;
      for (std::size_t i = 1; i < words_; ++i) to[at + i] = from[at + i] ^ bits[i];
    }
  }

  Width words_;
  std::vector<Factor> factors_;
  std::vector<Word> changes_;
  std::size_t used_ = 0;
};

}  // namespace lockstep::csm
