// One shard of the visited set: an exact hash table that stores only what a slot's position does not give.
//
// A key's first word is already a uniform hash, and picks a bucket in proportion to its value. The key
// lies within kReach buckets of there, so the keys of one bucket all come from a narrow window of hashes,
// and their low bytes tell them apart. A bucket is a cache line, or a few:
//
//   | count | lowest byte of each key | for each key: its further words, then the other low bytes |
//
// The lowest bytes are compared all at once. The table is a list of pages, of any length, and grows by half.
// Not thread-safe.
#pragma once

#if defined(__SSE2__)
#include <emmintrin.h>
#endif

#include <functional>
#include <optional>

#include "storage/budget.hpp"
#include "storage/bytes.hpp"
#include "storage/spill_file.hpp"

namespace lockstep {

class Table {
 public:
  static constexpr std::uint64_t kAbsent = UINT64_MAX;

  struct Format {
    std::size_t hash_bits;   // of the first word, at least one; its higher bits are zero
    std::size_t tail_bytes;  // of the further words
    double phase;            // in [0, 1); tables with different phases grow at different times
  };

  // A table on disk.
  struct Image {
    SpillFile::Extent extent{nullptr, {}};
    std::uint64_t buckets = 0;
    std::uint64_t size = 0;
  };

  Table(Budget& budget, Format format) : budget_(&budget), format_(format) {}

  [[nodiscard]] std::uint64_t size() const { return size_; }
  [[nodiscard]] std::uint64_t bytes() const { return layout_.buckets << layout_.bucket_shift; }

  // Positions are below this, and stay the same until the next insertion.
  [[nodiscard]] std::uint64_t positions() const { return layout_.buckets * layout_.slots; }

  // Inserts `count` records of `stride` words, each starting with a key. Moves those whose key was new to
  // the front, in any order, and returns their number.
  std::size_t insert(Word* records, std::size_t count, std::size_t stride);

  // Forced inline: GCC drops a call to a function that does nothing but prefetch.
  [[gnu::always_inline]] void prefetch(Word hash) const {
    if (layout_.buckets != 0) layout_.prefetch(hash);
  }

  [[nodiscard]] std::uint64_t find(const Word* key) const {
    if (size_ == 0) return kAbsent;
    const std::uint64_t home = layout_.home(key[0]);
    for (std::uint64_t at = home; at < std::min(home + kReach, layout_.buckets); ++at) {
      const std::byte* const bucket = layout_.bucket(at);
      if (const int slot = layout_.search(bucket, key); slot >= 0) return at * layout_.slots + slot;
      if (static_cast<unsigned>(bucket[0]) < layout_.slots) break;
    }
    return kAbsent;
  }

  // The key at a position that holds one.
  void key_at(std::uint64_t position, Word* key) const;

  // Calls `visit` with the keys of each bucket and the position of the first, in no useful order: keys in
  // the order of their hashes would crowd into one end of a table that is still small.
  void for_each_bucket(const std::function<void(std::span<Word> keys, std::uint64_t position)>& visit) const;

  void for_each_position(const std::function<void(std::uint64_t first, std::size_t count)>& visit) const;

  [[nodiscard]] Image save(SpillFile& file) const;

  // Reads an image into an empty table. If `wanted` has only a few records, only the pages that `find` needs
  // for them are read; the table is then good for nothing else.
  void load(const SpillFile& file, const Image& image, Words wanted = {}, std::size_t stride = 1);

 private:
  static constexpr std::uint64_t kReach = 16;

  // Bit i is set if byte i of 32 equals `tag`.
  static std::uint32_t match(const std::byte* bytes, std::uint8_t tag) {
#if defined(__SSE2__)
    const __m128i wanted = _mm_set1_epi8(static_cast<char>(tag));
    const auto half = [&](int i) {
      const __m128i found = _mm_load_si128(reinterpret_cast<const __m128i*>(bytes) + i);
      return static_cast<std::uint32_t>(_mm_movemask_epi8(_mm_cmpeq_epi8(found, wanted)));
    };
    return half(0) | half(1) << 16;
#else
    constexpr Word kLow7 = 0x7F7F7F7F7F7F7F7F;
    std::uint32_t found = 0;
    for (std::size_t i = 0; i < 4; ++i) {
      const Word x = load_word(bytes + 8 * i) ^ (tag * Word{0x0101010101010101});
      const Word zero = ~(((x & kLow7) + kLow7) | x | kLow7);
      found |= static_cast<std::uint32_t>(zero * Word{0x0002040810204081} >> 56) << (8 * i);
    }
    return found;
#endif
  }

  // All that a probe needs. Hot loops copy it, so that their stores cannot alias it.
  struct Layout {
    std::byte* const* pages = nullptr;
    std::uint64_t buckets = 0;
    std::uint64_t homes = 0;     // the last few buckets only take overflow
    std::uint64_t capacity = 0;  // keys before the table grows
    unsigned align_shift = 0;    // moves a hash to the top of a word
    unsigned bucket_shift = 0;   // log2 of the bytes in a bucket
    unsigned page_shift = 0;     // log2 of the buckets in a page
    unsigned slots = 0;          // in a bucket
    unsigned low_shift = 0;      // 64 less the bits of "the other low bytes"
    std::size_t tail_bytes = 0;  // of the further words
    std::size_t entry_bytes = 0;

    [[nodiscard]] std::uint64_t home(Word hash) const {
      return static_cast<std::uint64_t>(static_cast<__uint128_t>(hash << align_shift) * homes >> 64);
    }
    [[nodiscard]] std::byte* bucket(std::uint64_t at) const {
      return pages[at >> page_shift] + ((at & ((Word{1} << page_shift) - 1)) << bucket_shift);
    }
    [[gnu::always_inline]] void prefetch(Word hash) const {
      const std::byte* const line = bucket(home(hash));
      __builtin_prefetch(line);
      if (bucket_shift > 6) __builtin_prefetch(line + 64);
    }
    [[nodiscard]] std::size_t entry(unsigned slot) const { return 1 + slots + slot * entry_bytes; }

    // The low bytes are read as the top of the word that ends with them, so nothing is read past a bucket.
    [[nodiscard]] std::size_t low_word(unsigned slot) const { return entry(slot + 1) - sizeof(Word); }

    // Without `kWide`, keys are known to be one word.
    template <bool kWide = true>
    [[nodiscard]] int search(const std::byte* bucket, const Word* key) const {
      const Word low = key[0] >> 8 << low_shift;
      const Word used = (Word{1} << static_cast<unsigned>(bucket[0])) - 1;
      for (Word hits = match(bucket, static_cast<std::uint8_t>(key[0])) >> 1 & used; hits != 0;
           hits &= hits - 1) {
        const int slot = std::countr_zero(hits);
        if ((load_word(bucket + low_word(slot)) ^ low) >> low_shift != 0) continue;
        if (!kWide || tail_bytes == 0 || std::memcmp(bucket + entry(slot), key + 1, tail_bytes) == 0)
          return slot;
      }
      return -1;
    }

    template <bool kWide = true>
    void append(std::byte* bucket, const Word* key) const;
    template <bool kWide = true>
    void decode(const std::byte* bucket, unsigned slot, Word start, Word* key) const;
  };

  struct Sifted {
    std::size_t fresh = 0;
    std::size_t open = 0;
  };

  [[nodiscard]] Layout plan(std::uint64_t buckets) const;
  [[nodiscard]] std::size_t page_bytes() const;
  [[nodiscard]] std::uint64_t next_size(std::uint64_t buckets) const;
  [[nodiscard]] Word window_start(std::uint64_t bucket) const;
  void allocate(std::uint64_t buckets);
  std::byte* allocate_page(std::size_t page);
  template <class Key>
  bool take_all(const Table& old, Key key);
  Sifted insert_at_home(Word* keys, std::size_t count);
  std::optional<bool> insert_one(const Word* key);
  void rebuild(std::uint64_t buckets);

  Budget* budget_;
  Format format_;
  Layout layout_;
  std::uint64_t size_ = 0;
  std::vector<Buffer> owned_;
  std::vector<std::byte*> pages_;
};

}  // namespace lockstep
