// The states that wait to be expanded: batches for this level of the search, and for the next.
//
// A failed dequeue does not mean that the queue is empty, so batches are counted: a worker first claims one
// from the count, and then dequeues until it has it.
#pragma once

#include <atomic>
#include <memory>

#include "storage/archive.hpp"
#include "storage/block_store.hpp"

namespace lockstep {

class Worklist {
 public:
  enum class Level : std::uint8_t { current, next };

  Worklist(BlockStore block_store, std::size_t key_bits, unsigned workers);
  ~Worklist();

  // How many keys fill a page.
  [[nodiscard]] std::size_t page_keys() const {
    return std::max<std::size_t>(1, kBlockBytes / packing_.bytes());
  }

  // Keys go to the current level only when a worker gives back what it has not expanded; it takes no more.
  void put(unsigned worker, Level level, Words keys);
  bool take(unsigned worker, std::vector<Word>& keys);

  // The rest is for one thread.
  [[nodiscard]] std::uint64_t size(Level level) const;
  void turn() { current_ ^= 1; }
  void copy_current(std::vector<Word>& keys);
  void save(ArchiveWriter& out);

 private:
  struct Queue;

  void for_each_batch(Level level, const std::function<void(ByteSpan)>& visit);
  [[nodiscard]] Queue& queue(Level level) const { return *queues_[current_ ^ static_cast<unsigned>(level)]; }

  BlockStore block_store_;
  Packing packing_;
  std::array<std::unique_ptr<Queue>, 2> queues_;
  unsigned current_ = 0;
  std::vector<std::vector<std::byte>> buffers_;  // by worker
};

}  // namespace lockstep
