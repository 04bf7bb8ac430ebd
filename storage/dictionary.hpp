// Tree compression of wide states.
//
// Each pair of words of a state is replaced by its number in a shared dictionary, two numbers make a word,
// and so on until one word is left. States that differ in one part share the entries of all other parts.
// Each thread has a cache in front of the dictionary, so the common parts are found without a lock.
#pragma once

#include <array>
#include <mutex>

#include "storage/archive.hpp"
#include "storage/budget.hpp"
#include "storage/word.hpp"

namespace lockstep {

class Dictionary {
 public:
  using Pair = std::array<Word, 2>;

  // One thread's access to the dictionary.
  class Compressor {
   public:
    Compressor(Dictionary& dictionary, std::size_t words);

    Word compress(const Word* state);
    void decompress(Word key, Word* state);

   private:
    struct Cached {
      Pair pair{};
      std::uint64_t number = UINT64_MAX;
    };

    Dictionary& dictionary_;
    std::vector<std::size_t> widths_;  // words at each level, from the state's own down to two
    std::vector<Word> level_;
    Vector<Cached> cache_;
  };

  explicit Dictionary(Budget& budget) : budget_(budget) {}

  [[nodiscard]] std::uint64_t bytes();

  // While nobody adds to it. An empty dictionary that is restored gives each pair the number that it had.
  void save(ArchiveWriter& out) const;
  void restore(ArchiveReader& in);

 private:
  static constexpr unsigned kShardBits = 8;

  // Entries never move, so they are read without the lock: chunk k holds the entries from 2^k on.
  struct alignas(64) Shard {
    std::mutex lock;
    std::uint32_t size = 0;
    std::array<Buffer, 32 - kShardBits> chunks;
    Buffer index;  // open addressing; entries count from 1

    [[nodiscard]] Pair& entry(std::uint32_t ordinal) const {
      const int chunk = static_cast<int>(std::bit_width(ordinal)) - 1;
      return reinterpret_cast<Pair*>(chunks[chunk].data())[ordinal - (1U << chunk)];
    }
    [[nodiscard]] std::uint32_t& slot(const Pair& pair, Word hash) const;
  };

  std::uint32_t intern(const Pair& pair, Word hash);

  Budget& budget_;
  std::array<Shard, 1U << kShardBits> shards_;
};

}  // namespace lockstep
