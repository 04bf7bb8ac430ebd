#include "storage/dictionary.hpp"

#include <cstring>
#include <utility>

#include "storage/halt.hpp"
#include "storage/hash.hpp"

namespace lockstep {
namespace {

constexpr std::size_t kCachedPairs = 4096;

Word hash_pair(const Dictionary::Pair& pair) { return hash_bytes(pair.data(), sizeof pair); }

}  // namespace

std::uint32_t& Dictionary::Shard::slot(const Pair& pair, Word hash) const {
  auto* const slots = reinterpret_cast<std::uint32_t*>(index.data());
  for (const std::size_t mask = index.size() / sizeof *slots - 1;; ++hash) {
    std::uint32_t& ordinal = slots[hash & mask];
    if (ordinal == 0 || entry(ordinal) == pair) return ordinal;
  }
}

std::uint32_t Dictionary::intern(const Pair& pair, Word hash) {
  const auto number = static_cast<std::uint32_t>(hash >> (64 - kShardBits));
  Shard& shard = shards_[number];
  const std::lock_guard hold(shard.lock);
  if (shard.size >= shard.index.size() / sizeof(std::uint32_t) * 3 / 4) {
    shard.index = Buffer(budget_, std::max<std::size_t>(64, 2 * shard.index.size()), Purpose::states);
    std::memset(shard.index.data(), 0, shard.index.size());
    for (std::uint32_t i = 1; i <= shard.size; ++i) shard.slot(shard.entry(i), hash_pair(shard.entry(i))) = i;
  }
  std::uint32_t& ordinal = shard.slot(pair, hash);
  if (ordinal == 0) {
    const std::uint32_t next = shard.size + 1;
    if (next >> (32 - kShardBits) != 0)
      throw Halted(Limit::capacity, "the dictionary of wide states is full");
    if (std::has_single_bit(next)) {
      shard.chunks[std::countr_zero(next)] = Buffer(budget_, next * sizeof(Pair), Purpose::states);
    }
    shard.entry(next) = pair;
    ordinal = shard.size = next;
  }
  return ordinal << kShardBits | number;
}

std::uint64_t Dictionary::bytes() {
  std::uint64_t total = 0;
  for (Shard& shard : shards_) {
    const std::lock_guard hold(shard.lock);
    total += shard.size * sizeof(Pair) + shard.index.size();
  }
  return total;
}

void Dictionary::save(ArchiveWriter& out) const {
  constexpr std::size_t kWordsAtOnce = 1 << 12;
  std::vector<Word> words;
  for (const Shard& shard : shards_) {
    for (std::uint32_t ordinal = 1; ordinal <= shard.size; ++ordinal) {
      words.insert(words.end(), shard.entry(ordinal).begin(), shard.entry(ordinal).end());
      if (words.size() == kWordsAtOnce) out.words(std::exchange(words, {}));
    }
  }
  if (!words.empty()) out.words(words);
  out.words({});
}

void Dictionary::restore(ArchiveReader& in) {
  for (std::vector<Word> words = in.words(); !words.empty(); words = in.words()) {
    in.require(words.size() % 2 == 0);
    for (std::size_t at = 0; at < words.size(); at += 2) {
      const Pair pair{words[at], words[at + 1]};
      intern(pair, hash_pair(pair));
    }
  }
}

Dictionary::Compressor::Compressor(Dictionary& dictionary, std::size_t words)
    : dictionary_(dictionary),
      level_(words + 4),
      cache_(kCachedPairs, Meter{&dictionary.budget_, Purpose::scratch}) {
  for (; words > 1; words = (words + 3) / 4) widths_.push_back(words);
}

Word Dictionary::Compressor::compress(const Word* state) {
  const Word* from = state;
  for (const std::size_t width : widths_) {
    for (std::size_t i = 0; i < width; i += 2) {
      const Pair pair{from[i], i + 1 < width ? from[i + 1] : 0};
      const Word hash = hash_pair(pair);
      Cached& cached = cache_[hash % kCachedPairs];
      if (cached.number == UINT64_MAX || cached.pair != pair) cached = {pair, dictionary_.intern(pair, hash)};
      level_[i / 4] = i % 4 == 0 ? cached.number : level_[i / 4] | cached.number << 32;
    }
    from = level_.data();
  }
  return from[0];
}

// Each level is expanded in place, from its end.
void Dictionary::Compressor::decompress(Word key, Word* state) {
  level_[0] = key;
  for (auto width = widths_.rbegin(); width != widths_.rend(); ++width) {
    for (std::size_t pair = (*width + 1) / 2; pair-- > 0;) {
      const auto number = static_cast<std::uint32_t>(level_[pair / 2] >> (pair % 2 * 32));
      const Pair& words = dictionary_.shards_[number % (1U << kShardBits)].entry(number >> kShardBits);
      std::copy(words.begin(), words.end(), &level_[2 * pair]);
    }
  }
  std::copy_n(level_.begin(), widths_.empty() ? 1 : widths_.front(), state);
}

}  // namespace lockstep
