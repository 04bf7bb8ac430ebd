// Blocks of bytes that are written once: in memory while their share of the budget lasts, then on disk.
#pragma once

#include <optional>

#include "storage/budget.hpp"
#include "storage/bytes.hpp"
#include "storage/spill_file.hpp"

namespace lockstep {

// The most that a block should hold, so that it fills one page.
inline constexpr std::size_t kBlockBytes = kPageBytes - kSlack;

struct Block {
  Buffer memory;
  SpillFile::Extent disk{nullptr, {}};
  std::size_t size = 0;
};

class BlockStore {
 public:
  // Blocks stay in memory while `purpose` has under `allowance` bytes and the budget has room.
  BlockStore(Budget& budget, SpillFile& file, Purpose purpose, std::uint64_t allowance)
      : budget_(budget), file_(file), purpose_(purpose), allowance_(allowance) {}

  [[nodiscard]] bool full() const {
    constexpr double kCrowded = 0.85;
    return budget_.used(purpose_) >= allowance_ || budget_.pressure() > kCrowded;
  }

  [[nodiscard]] bool can_spill() const { return file_.available(); }

  Block put(ByteSpan bytes) { return can_spill() && full() ? spill(bytes) : keep(bytes); }

  Block spill(ByteSpan bytes) { return {{}, file_.write(bytes), bytes.size()}; }

  // The result is followed by kSlack readable bytes. It lasts as long as the block and `scratch` do.
  ByteSpan read(const Block& block, std::vector<std::byte>& scratch) const {
    if (!block.disk) return {block.memory.data(), block.size};
    if (scratch.size() < block.size + kSlack) scratch.resize(block.size + kSlack);
    file_.read(block.disk, 0, std::span(scratch.data(), block.size));
    return {scratch.data(), block.size};
  }

 private:
  Block keep(ByteSpan bytes) {
    const bool paged = bytes.size() > kPageBytes / 2 && bytes.size() <= kBlockBytes;
    Block block{
        Buffer(budget_, paged ? kPageBytes : bytes.size() + kSlack, purpose_), {nullptr, {}}, bytes.size()};
    std::memcpy(block.memory.data(), bytes.data(), bytes.size());
    return block;
  }

  Budget& budget_;
  SpillFile& file_;
  Purpose purpose_;
  std::uint64_t allowance_;
};

}  // namespace lockstep
