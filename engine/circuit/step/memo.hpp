// Holds the lists of answers of the rows in hand, and remembers them by key for later rows.
//
// Rows with the same open gates leave the same circuit, so they have the same answers. The store starts
// small, grows only while it is being hit, and is emptied when it is full.
#pragma once

#include <cstdint>
#include <vector>

#include "storage/hash.hpp"

namespace lockstep::circuit {

class Memo {
 public:
  enum class Entry : std::uint32_t {};

  struct List {
    const Word* answers;  // until the memo next changes
    std::size_t count;
    bool cut;  // there may be more
  };

  struct Found {
    Entry entry;
    bool fresh;  // its list has yet to be written
  };

  Found find(std::size_t group, Words key) {
    const Word hash =
        key.size() == 1 ? hash_state(key.data(), OneWord{}) : hash_state(key.data(), key.size());
    for (std::size_t at = hash + group * 0x9E3779B9;; ++at) {
      std::uint32_t& slot = slots_[at & (slots_.size() - 1)];
      if (slot == 0) {
        slot = static_cast<std::uint32_t>(add());
        store_.push_back(group);
        store_.insert(store_.end(), key.begin(), key.end());
        ++keys_;
        keyed_end_ = SIZE_MAX;
        return {Entry{slot}, true};
      }
      if (store_[slot + 1] == group && same_state(&store_[slot + 2], key.data(), key.size())) {
        ++hits_;
        return {Entry{slot}, false};
      }
    }
  }

  // An entry that no key leads to. It lasts until `tidy`.
  Entry add() {
    store_.push_back(0);
    return Entry{static_cast<std::uint32_t>(store_.size() - 1)};
  }

  // Lists are written one at a time: note `end`, `append` the answers, then `seal`.
  [[nodiscard]] std::size_t end() const { return store_.size(); }
  [[nodiscard]] const Word* at(std::size_t place) const { return store_.data() + place; }
  void truncate(std::size_t place) { store_.resize(place); }

  void append(Words answers) { store_.insert(store_.end(), answers.begin(), answers.end()); }

  void seal(Entry entry, std::size_t begin, std::size_t count, bool cut) {
    store_[static_cast<std::size_t>(entry)] = Word{begin} << 32 | count << 1 | (cut ? 1 : 0);
  }

  [[nodiscard]] List list(Entry entry) const {
    const Word head = store_[static_cast<std::size_t>(entry)];
    return {at(head >> 32), (head & low_bits(32)) >> 1, (head & 1) != 0};
  }

  // Whether to take no more rows, given that `promised` words are still to be appended.
  [[nodiscard]] bool full(std::size_t promised) const {
    return store_.size() + promised > kWordsPerSlot * slots_.size() + kSlack || 2 * keys_ > slots_.size();
  }

  // Called when no entry is in use.
  void tidy() {
    keyed_end_ = std::min(keyed_end_, store_.size());
    store_.resize(keyed_end_);
    if (!full(0)) return;
    if (slots_.size() < kMostSlots && 2 * hits_ > keys_) slots_.resize(2 * slots_.size());
    clear();
  }

  void clear() {
    std::ranges::fill(slots_, 0);
    store_.resize(keyed_end_ = 1);
    keys_ = hits_ = 0;
  }

 private:
  static constexpr std::size_t kMostSlots = 1 << 16;
  static constexpr std::size_t kWordsPerSlot = 6;
  static constexpr std::size_t kSlack = 1 << 15;

  std::vector<Word> store_{0};  // an entry is its list's place and size, then maybe its group and key
  std::vector<std::uint32_t> slots_ = std::vector<std::uint32_t>(1024);
  std::size_t keyed_end_ = 1;  // nothing after it belongs to a key
  std::size_t keys_ = 0;
  std::size_t hits_ = 0;
};

}  // namespace lockstep::circuit
