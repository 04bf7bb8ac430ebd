// The arcs of a finished search on several ranks, each sent to the owner of its target.
//
// They are collected in buckets of neighbouring targets, and each bucket is then sorted into blocks of rows.
// Blocks of the log are freed as they are sent, and buckets as they are sorted, so the arcs never exist
// twice. A row is a count and so many sources. An index has the place of every 16th row.
#pragma once

#include "engine/explicit/graph/incoming.hpp"
#include "engine/explicit/search/output.hpp"
#include "engine/run/workspace.hpp"

namespace lockstep {

class InvertedArcs final : public IncomingArcs {
 public:
  // The store is frozen, and its numbers are below `bound` on every rank. The log is left empty.
  InvertedArcs(Workspace& workspace, SearchOutput& found, StateId bound);

  [[nodiscard]] std::unique_ptr<Reader> reader() const override;
  [[nodiscard]] std::size_t code_bits() const override { return number_bits_; }
  [[nodiscard]] std::uint64_t most_successors() const override { return most_successors_; }

 private:
  class RowReader;
  class Sender;

  // Its entries are a target's place in the bucket, in two bytes, and a source.
  struct Bucket {
    Vector<std::byte> open;
    std::vector<Block> full;
  };

  void collect(std::span<const StateId> targets, Words sources);
  void sort(std::size_t bucket);

  Workspace& workspace_;
  BlockStore block_store_;
  unsigned number_bits_;
  unsigned rank_bits_;
  Packing sources_;  // a number, above the bits of its rank
  unsigned bucket_bits_;

  std::mutex lock_;  // guards the rest while it is built
  std::vector<Bucket> buckets_;
  std::vector<Block> blocks_;
  Vector<std::uint64_t> places_;  // a block, and an offset in it
  std::uint64_t most_successors_ = 0;
};

}  // namespace lockstep
