// Keeps one copy of a successor list that many states have.
//
// Lists are compared byte by byte, so sharing is exact. The pool takes new lists only while the ones that it
// has are being used again; on a graph without such repeats it stays small.
#pragma once

#include <deque>
#include <mutex>
#include <optional>

#include "storage/budget.hpp"
#include "storage/bytes.hpp"

namespace lockstep {

class ListPool {
 public:
  static constexpr std::size_t kShards = 256;

  struct Entry {
    std::uint64_t number;
    bool fresh;
  };

  explicit ListPool(Budget& budget);

  // Nothing if the list is new and the pool takes no more; with `insist` it always does. Safe from any
  // thread.
  std::optional<Entry> intern(ByteSpan list, bool insist = false);

  // The rest is for a pool that nobody adds to. A list is followed by kSlack readable bytes.
  [[nodiscard]] ByteSpan operator[](std::uint64_t number) const {
    return shards_[number % kShards].list(number / kShards);
  }

  // In an order in which interning gives them the same numbers again.
  void for_each(const std::function<void(ByteSpan)>& visit) const;

  // Replaces each list of one shard. After that the shard takes no more.
  void rewrite(std::size_t shard, const std::function<ByteSpan(ByteSpan)>& replace);

 private:
  struct Slot {
    std::uint32_t place = 0;  // in `ends`, plus one
    std::uint32_t hash = 0;
  };

  struct alignas(64) Shard {
    explicit Shard(const Meter& meter) : bytes(meter), ends(meter), slots(meter) {}

    std::mutex lock;
    Vector<std::byte> bytes;
    Vector<std::uint64_t> ends;
    Vector<Slot> slots;
    std::uint64_t spared = 0;  // bytes of lists that were found again

    [[nodiscard]] ByteSpan list(std::size_t i) const {
      return {bytes.data() + (i == 0 ? 0 : ends[i - 1]), bytes.data() + ends[i]};
    }
    Slot& slot(ByteSpan wanted, std::uint32_t hash);
    void append(ByteSpan added);
  };

  Budget& budget_;
  std::deque<Shard> shards_;
};

}  // namespace lockstep
