// A set of state numbers, a bit each.
#pragma once

#include <atomic>

#include "storage/budget.hpp"
#include "storage/word.hpp"

namespace lockstep {

class BitSet {
 public:
  BitSet(std::uint64_t bound, const Meter& meter) : words_((bound + 63) / 64, meter) {}

  [[nodiscard]] bool has(std::uint64_t i) const { return (words_[i / 64] >> i % 64 & 1) != 0; }
  void add(std::uint64_t i) { words_[i / 64] |= Word{1} << i % 64; }
  void add_if(std::uint64_t i, bool member) { words_[i / 64] |= Word{member} << i % 64; }
  void add_range(std::uint64_t first, std::size_t count) {  // at most 64
    words_[first / 64] |= low_bits(count) << first % 64;
    if (first % 64 + count > 64) words_[first / 64 + 1] |= low_bits(count) >> (64 - first % 64);
  }
  void add_words(std::uint64_t first, Words members) {  // `first` is a multiple of 64
    for (std::size_t at = 0; at < members.size(); ++at) words_[first / 64 + at] |= members[at];
  }
  void remove(std::uint64_t i) { words_[i / 64] &= ~(Word{1} << i % 64); }

  void prefetch(std::uint64_t i) const { __builtin_prefetch(&words_[i / 64]); }

  // For sets that several threads change at once. `add_shared` returns whether `i` is new.
  [[nodiscard]] bool has_shared(std::uint64_t i) {
    return (shared(i).load(std::memory_order_relaxed) >> i % 64 & 1) != 0;
  }
  bool add_shared(std::uint64_t i) {
    const Word bit = Word{1} << i % 64;
    return (shared(i).fetch_or(bit, std::memory_order_relaxed) & bit) == 0;
  }

  BitSet& operator&=(const BitSet& other) {
    return combine(other, [](Word a, Word b) { return a & b; });
  }
  BitSet& operator|=(const BitSet& other) {
    return combine(other, [](Word a, Word b) { return a | b; });
  }
  BitSet& operator^=(const BitSet& other) {
    return combine(other, [](Word a, Word b) { return a ^ b; });
  }
  BitSet& operator-=(const BitSet& other) {
    return combine(other, [](Word a, Word b) { return a & ~b; });
  }
  friend BitSet operator&(BitSet a, const BitSet& b) { return std::move(a &= b); }
  friend BitSet operator|(BitSet a, const BitSet& b) { return std::move(a |= b); }
  friend BitSet operator-(BitSet a, const BitSet& b) { return std::move(a -= b); }
  bool operator==(const BitSet& other) const { return words_ == other.words_; }

  [[nodiscard]] std::uint64_t count() const {
    std::uint64_t total = 0;
    for (const Word word : words_) total += std::popcount(word);
    return total;
  }

  // The least member from `from` on, or UINT64_MAX.
  [[nodiscard]] std::uint64_t next(std::uint64_t from = 0) const {
    for (std::uint64_t at = from / 64; at < words_.size(); ++at) {
      const Word word = at == from / 64 ? words_[at] & ~low_bits(from % 64) : words_[at];
      if (word != 0) return at * 64 + std::countr_zero(word);
    }
    return UINT64_MAX;
  }

  [[nodiscard]] bool empty() const { return next() == UINT64_MAX; }

  // `from` and `to` are multiples of 64.
  template <class Visit>
  void for_each(std::uint64_t from, std::uint64_t to, Visit&& visit) const {
    for (std::uint64_t at = from / 64; at < std::min<std::uint64_t>(to / 64, words_.size()); ++at) {
      for (Word word = words_[at]; word != 0; word &= word - 1) visit(at * 64 + std::countr_zero(word));
    }
  }

  template <class Visit>
  void for_each(Visit&& visit) const {
    for_each(0, 64 * words_.size(), visit);
  }

  [[nodiscard]] Words words() const { return words_; }

 private:
  std::atomic_ref<Word> shared(std::uint64_t i) { return std::atomic_ref<Word>(words_[i / 64]); }

  template <class Operation>
  BitSet& combine(const BitSet& other, Operation operation) {
    std::transform(words_.begin(), words_.end(), other.words_.begin(), words_.begin(), operation);
    return *this;
  }

  Vector<Word> words_;
};

// Gives the members of a set consecutive numbers, so that an array about them needs no gaps.
class Ranking {
 public:
  Ranking(const BitSet& set, const Meter& meter) : words_(set.words()), before_(words_.size(), meter) {
    for (std::size_t at = 0; at < words_.size(); ++at) {
      before_[at] = size_;
      size_ += std::popcount(words_[at]);
    }
  }

  [[nodiscard]] std::uint64_t size() const { return size_; }
  std::uint64_t operator()(std::uint64_t member) const {
    return before_[member / 64] + std::popcount(words_[member / 64] & ((Word{1} << member % 64) - 1));
  }

 private:
  Words words_;
  Vector<std::uint64_t> before_;
  std::uint64_t size_ = 0;
};

}  // namespace lockstep
