// The set of stored states: concurrent, exact and self-growing, on disk where it must be.
//
// A key's hash picks one of many shards. A worker sorts its keys into an outbox for each shard, and empties
// an outbox under that shard's lock, so there is no atomic operation per key and the table can prefetch.
// Whoever fills a shard grows it, while the others carry on with other shards.
//
// Under pressure a shard goes cold: its table is merged into an image on disk and starts again empty. A key
// that is new to a cold shard is pending until `settle` has looked for it in the image, which reads each
// image once for a whole level of the search (delayed duplicate detection).
#pragma once

#include <deque>
#include <mutex>
#include <optional>

#include "storage/scrambler.hpp"
#include "storage/table.hpp"

namespace lockstep {

// A stored state's place in a frozen set. Numbers have gaps.
using StateId = std::uint64_t;
inline constexpr StateId kNoState = Table::kAbsent;

class VisitedSet {
 public:
  struct Config {
    std::size_t key_bits = 1;
    std::size_t payload_words = 0;  // carried behind each key to `Fresh`, but not stored
    unsigned shard_bits = 0;
    unsigned threads = 1;
    bool may_spill = false;
    std::optional<std::uint64_t> allowance;  // bytes in memory; by default, whatever the budget has left
  };

  // Receives the records whose keys were new, each key once. It may run under a shard's lock.
  using Fresh = std::function<void(Words records)>;

  // One worker's outboxes. Keys reach the set some time after `add`, and at the latest in `flush`.
  class Inserter {
   public:
    // Without `fresh`, the keys are known to be reported already, as when a checkpoint is read.
    Inserter(VisitedSet& set, Fresh fresh);

    void add(Words records);
    void flush();

    // Decides the pending keys of one shard.
    void settle(std::size_t shard);

   private:
    void empty_outbox(std::size_t shard, std::unique_lock<std::mutex> hold);
    void report(std::size_t shard, Word* records, std::size_t count);
    void settle_locked(std::size_t shard, const Table& image);
    void evict(std::size_t shard);
    Word* outbox(std::size_t shard) { return reinterpret_cast<Word*>(outboxes_.data()) + shard * pitch_; }

    VisitedSet& set_;
    Fresh fresh_;
    std::size_t room_;   // records in an outbox
    std::size_t pitch_;  // words from one outbox to the next
    Buffer outboxes_;
    std::vector<std::uint32_t> counts_;
    std::vector<Word> occupied_;  // a bit for each outbox that is not empty
  };

  VisitedSet(Budget& budget, SpillFile& file, const Config& config);

  [[nodiscard]] std::size_t shards() const { return shards_.size(); }
  [[nodiscard]] std::size_t key_words() const { return words_; }
  [[nodiscard]] bool has_cold_shards() const { return cold_.load(std::memory_order_relaxed); }

  [[nodiscard]] bool has_pending_keys() const { return pending_shards_ != 0; }

  // Safe during insertion. May miss a key that is on disk or in an outbox.
  [[nodiscard]] bool contains(const Word* key);

  // The rest needs a set that nobody is changing, with no pending keys.

  // From now on records are bare keys. Inserters have to be made anew.
  void drop_payload() { stride_ = words_; }

  // Every key of a shard, in groups; one that is both on disk and in memory comes twice. `first` is the
  // number of the group's first key, if the set is frozen.
  void for_each(std::size_t shard, const std::function<void(Words keys, StateId first)>& visit) const;

  // Numbers the keys of a set with no cold shard, and returns a bound on the numbers. A shard's numbers
  // start at a multiple of 64, so that shards can fill one bit set in parallel.
  StateId freeze();
  void for_each_number(std::size_t shard,
                       const std::function<void(StateId first, std::size_t count)>& visit) const;
  void find(Words keys, StateId* out) const;
  void key_of(StateId id, Word* key) const;

 private:
  struct alignas(64) Shard {
    Shard(Budget& budget, Table::Format of) : format(of), table(budget, of) {}

    std::mutex lock;
    Table::Format format;
    Table table;
    Table::Image image;
    std::vector<Vector<Word>> pending;  // records, in chunks of a page
  };

  [[nodiscard]] bool should_evict(const Shard& shard) const;
  [[nodiscard]] std::unique_lock<std::mutex> admit(const Shard& shard);
  void restore_key(std::size_t shard, Word* key) const;

  Budget& budget_;
  SpillFile& file_;
  Config config_;
  std::size_t words_;
  std::size_t stride_;
  Scrambler scrambler_;
  unsigned hash_bits_;  // below those that pick the shard
  std::deque<Shard> storage_;
  std::vector<Shard*> shards_;
  std::vector<StateId> firsts_;
  std::atomic<bool> cold_{false};
  std::atomic<std::size_t> pending_shards_{0};
  std::mutex large_image_;  // held by the one worker that may load an image too large for all to do so
};

}  // namespace lockstep
