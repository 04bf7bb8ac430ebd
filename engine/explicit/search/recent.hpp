// Drops keys that this worker handed to the store a moment ago.
//
// Where states have many successors, neighbours in a level share most of them. A direct-mapped cache of whole
// keys answers those for a fraction of the price of an insertion. It rests while it finds few.
#pragma once

#include <vector>

#include "storage/hash.hpp"

namespace lockstep {

class RecentKeys {
 public:
  // The keys that may be new. The result lasts until the next call. Wider keys all pass.
  Words sift(Words keys, std::size_t words) {
    if (words != 1 || rest_ >= keys.size()) {
      rest_ -= std::min(rest_, keys.size());
      return keys;
    }
    if (slots_.empty()) {
      slots_.resize(std::size_t{1} << kSlotBits);
      slots_[0] = 1;  // every empty slot holds a key that belongs elsewhere
    }
    kept_.resize(std::max(kept_.size(), keys.size()));
    Word* const slots = slots_.data();
    Word* const kept = kept_.data();
    std::size_t count = 0;
    for (const Word key : keys) {
      Word& slot = slots[key * XXH_PRIME64_1 >> (64 - kSlotBits)];
      kept[count] = key;
      count += slot != key ? 1 : 0;
      slot = key;
    }
    judge(keys.size(), count);
    return {kept, count};
  }

 private:
  static constexpr unsigned kSlotBits = 15;
  static constexpr std::size_t kWindow = 1 << 17;

  void judge(std::size_t seen, std::size_t kept) {
    seen_ += seen;
    missed_ += kept;
    if (seen_ < kWindow) return;
    rest_ = 4 * missed_ > 3 * seen_ ? 32 * kWindow : 0;
    seen_ = missed_ = 0;
  }

  std::vector<Word> slots_;
  std::vector<Word> kept_;
  std::size_t rest_ = kWindow;  // small searches never allocate the cache
  std::size_t seen_ = 0;
  std::size_t missed_ = 0;
};

}  // namespace lockstep
