// The reduced arcs, in blocks of rows, in about the order in which their sources were expanded.
//
// A row is a source, a Head, and the targets: the first, then the differences. A long list that other rows
// have too is in a pool instead. The search writes rows of keys; linking rewrites them as rows of state
// numbers. When arcs have used up their share of memory, a block either keeps its sources alone, to be
// expanded again when needed, or goes to disk. If any other part of the run is about to fail for lack of
// memory, the blocks in memory go too.
#pragma once

#include <mutex>

#include "engine/explicit/reduce/reducer.hpp"
#include "storage/archive.hpp"
#include "storage/block_store.hpp"
#include "storage/list_pool.hpp"

namespace lockstep {

// The number of targets that follow in a row, or the number of a list in the pool. Written as a varint.
struct Head {
  std::uint64_t code = 0;

  static Head of_own(std::uint64_t targets) { return {2 * targets}; }
  static Head of_shared(std::uint64_t list) { return {2 * list + 1}; }

  [[nodiscard]] bool shared() const { return (code & 1) != 0; }
  [[nodiscard]] std::uint64_t list() const { return code / 2; }
  [[nodiscard]] std::uint64_t own_targets() const { return shared() ? 0 : code / 2; }
};

struct ArcBlock {
  Block rows;
  std::optional<ReductionConfig> recompute;  // if there is one, the rows are bare sources
  std::uint64_t order = 0;
};

class ArcLog {
 public:
  // One worker's open block.
  class Writer {
   public:
    Writer(ArcLog& log, Budget& budget);

    // Targets of the next row. Only if they `may_repeat` are they searched for duplicates.
    void add(Words targets, bool may_repeat);

    struct Closed {
      std::size_t arcs;
      bool known;  // another row has these targets, so they have been offered to the store
    };

    // Ends the row with its last targets.
    Closed close(const Word* source, Words targets, bool may_repeat, const ReductionConfig& reduction);

    // The targets of the open row cannot be computed again.
    void keep_targets() { row_needs_targets_ = true; }

    void seal();

   private:
    void drop_repeats();

    ArcLog& log_;
    Vector<Word> targets_;
    bool may_repeat_ = false;
    bool row_needs_targets_ = false;
    bool block_needs_targets_ = false;
    Vector<std::byte> bytes_;
    std::size_t size_ = 0;
    std::vector<Word> sources_;
    std::vector<std::byte> packed_;
    std::size_t own_arcs_ = 0;
    ReductionConfig reduction_;
  };

  // While one of these exists, blocks stay where they are, and may be read from any thread.
  class Pin {
   public:
    explicit Pin(ArcLog& log) : log_(log) { log_.add_pins(1); }
    Pin(const Pin&) = delete;
    Pin& operator=(const Pin&) = delete;
    ~Pin() { log_.add_pins(-1); }

   private:
    ArcLog& log_;
  };

  // `recomputable`: the targets follow from the source and the ReductionConfig, cheaply.
  ArcLog(Budget& budget, BlockStore block_store, std::size_t key_bits, std::size_t long_list,
         bool recomputable);
  ArcLog(const ArcLog&) = delete;
  ArcLog& operator=(const ArcLog&) = delete;
  ~ArcLog() { budget_.set_relief({}); }

  // Unpacks a block of keys.
  void decode(ByteSpan bytes, std::vector<Word>& sources, std::vector<Head>& heads,
              std::vector<Word>& targets) const;

  // Safe from any thread.
  void add(ByteSpan rows, std::optional<ReductionConfig> recompute, std::optional<std::uint64_t> order = {});
  ArcBlock take(std::size_t index);

  // Forgets the first `taken` blocks, and sorts the rest.
  void compact(std::size_t taken);

  [[nodiscard]] std::size_t size() const { return blocks_.size(); }
  const ArcBlock& operator[](std::size_t index) const { return blocks_[index]; }
  ListPool& lists() { return lists_; }
  [[nodiscard]] const Packing& packing() const { return packing_; }
  ByteSpan read(const ArcBlock& block, std::vector<std::byte>& scratch) const {
    return block_store_.read(block.rows, scratch);
  }

  void save(ArchiveWriter& out) const;
  void restore(ArchiveReader& in, std::uint64_t format);

  // Reads what `restore` would, and hands out the rows, or the sources of a block that has no targets.
  void read_saved(ArchiveReader& in, std::uint64_t format,
                  const std::function<void(Words source, Words targets)>& row,
                  const std::function<void(Words sources, const ReductionConfig&)>& bare_sources) const;

 private:
  bool relieve();
  void add_pins(int change);

  Budget& budget_;
  BlockStore block_store_;
  Packing packing_;
  std::size_t long_list_;
  bool recomputable_;
  ListPool lists_;
  std::mutex lock_;  // taken once for each block
  std::vector<ArcBlock> blocks_;
  int pins_ = 0;
};

void save(ArchiveWriter& out, const ReductionConfig& reduction);
ReductionConfig restore_reduction(ArchiveReader& in, std::uint64_t format);

}  // namespace lockstep
