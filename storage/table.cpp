#include "storage/table.hpp"

#include <array>
#include <cmath>
#include <numeric>

namespace lockstep {
namespace {

constexpr double kMaxLoad = 0.85;
constexpr double kGrowth = 1.5;
constexpr std::size_t kLargestSift = 256;
constexpr std::size_t kPrefetchAhead = 48;

}  // namespace

Table::Layout Table::plan(std::uint64_t buckets) const {
  constexpr std::size_t kFewestSlots = 12;
  constexpr std::size_t kMostSlots = 31;
  Layout layout;
  layout.buckets = buckets;
  layout.homes = buckets - std::min<std::uint64_t>(3, buckets / 2);
  layout.align_shift = 64 - format_.hash_bits;
  layout.tail_bytes = format_.tail_bytes;

  const __uint128_t window = (static_cast<__uint128_t>(kReach) << format_.hash_bits) / layout.homes + 1;
  std::size_t low_bytes = 2;
  while (8 * low_bytes < format_.hash_bits && window >> (8 * low_bytes) != 0) ++low_bytes;
  layout.low_shift = 64 - 8 * (low_bytes - 1);
  layout.entry_bytes = format_.tail_bytes + low_bytes - 1;

  const std::size_t slot_bytes = layout.entry_bytes + 1;
  const std::size_t bucket_bytes = std::max<std::size_t>(64, std::bit_ceil(kFewestSlots * slot_bytes + 1));
  layout.bucket_shift = std::countr_zero(bucket_bytes);
  layout.page_shift = std::countr_zero(std::max(kPageBytes, bucket_bytes) / bucket_bytes);
  layout.slots = std::min(kMostSlots, (bucket_bytes - 1) / slot_bytes);
  layout.capacity = static_cast<std::uint64_t>(static_cast<double>(layout.homes * layout.slots) * kMaxLoad);
  return layout;
}

std::size_t Table::page_bytes() const {
  return std::min(layout_.buckets, Word{1} << layout_.page_shift) << layout_.bucket_shift;
}

// Doubles up to one page. From there the sizes are whole pages, near the powers of kGrowth shifted by the
// phase.
std::uint64_t Table::next_size(std::uint64_t buckets) const {
  if (buckets == 0) return 1;
  const std::uint64_t per_page = Word{1} << plan(buckets).page_shift;
  if (buckets < per_page) return 2 * buckets;
  double pages = std::pow(kGrowth, format_.phase);
  while (static_cast<std::uint64_t>(pages) * per_page <= buckets + buckets / 8) pages *= kGrowth;
  return static_cast<std::uint64_t>(pages) * per_page;
}

void Table::allocate(std::uint64_t buckets) {
  layout_ = plan(buckets);
  pages_.assign(((buckets - 1) >> layout_.page_shift) + 1, nullptr);
  layout_.pages = pages_.data();
}

std::byte* Table::allocate_page(std::size_t page) {
  return pages_[page] = owned_.emplace_back(*budget_, page_bytes(), Purpose::states).data();
}

template <bool kWide>
inline void Table::Layout::append(std::byte* bucket, const Word* key) const {
  const auto slot = static_cast<unsigned>(bucket[0]);
  std::byte* const low = bucket + low_word(slot);
  if (kWide && tail_bytes != 0) std::memcpy(bucket + entry(slot), key + 1, tail_bytes);
  store_word(low, (load_word(low) & ((Word{1} << low_shift) - 1)) | key[0] >> 8 << low_shift);
  bucket[1 + slot] = static_cast<std::byte>(key[0]);
  bucket[0] = static_cast<std::byte>(slot + 1);
}

// The least hash that can lie in `bucket`.
Word Table::window_start(std::uint64_t bucket) const {
  const __uint128_t home = bucket < kReach ? 0 : bucket - kReach + 1;
  return static_cast<Word>(((home << format_.hash_bits) + layout_.homes - 1) / layout_.homes);
}

template <bool kWide>
inline void Table::Layout::decode(const std::byte* bucket, unsigned slot, Word start, Word* key) const {
  const Word low = load_word(bucket + low_word(slot)) >> low_shift << 8 | static_cast<Word>(bucket[1 + slot]);
  const Word kept = ~Word{0} >> std::max(low_shift - 8, align_shift);
  key[0] = start + ((low - start) & kept);
  if (!kWide || tail_bytes == 0) return;
  key[words_for(8 * tail_bytes)] = 0;
  std::memcpy(key + 1, bucket + entry(slot), tail_bytes);
}

void Table::key_at(std::uint64_t position, Word* key) const {
  const std::uint64_t bucket = position / layout_.slots;
  layout_.decode(layout_.bucket(bucket), position % layout_.slots, window_start(bucket), key);
}

void Table::for_each_bucket(const std::function<void(std::span<Word>, std::uint64_t)>& visit) const {
  const std::size_t words = words_for(64 + 8 * format_.tail_bytes);
  std::vector<Word> keys(layout_.slots * words);
  std::uint64_t stride = layout_.buckets * 5 / 13;  // near the golden section
  while (std::gcd(stride, layout_.buckets) > 1) ++stride;
  for (std::uint64_t i = 0, at = 0; i < layout_.buckets; ++i, at = (at + stride) % layout_.buckets) {
    const std::byte* const bucket = layout_.bucket(at);
    const auto count = static_cast<unsigned>(bucket[0]);
    const Word start = window_start(at);
    for (unsigned slot = 0; slot < count; ++slot) layout_.decode(bucket, slot, start, &keys[slot * words]);
    if (count != 0) visit({keys.data(), count * words}, at * layout_.slots);
  }
}

// Both tables are in the order of the hashes, so this runs through both from end to end.
template <class Key>
bool Table::take_all(const Table& old, Key key) {
  constexpr bool kWide = std::is_same_v<Key, State>;
  const Layout layout = layout_;
  const Layout from = old.layout_;
  for (std::uint64_t at = 0; at < from.buckets; ++at) {
    const std::byte* const source = from.bucket(at);
    const Word start = old.window_start(at);
    for (unsigned slot = 0, count = static_cast<unsigned>(source[0]); slot < count; ++slot) {
      from.decode<kWide>(source, slot, start, key.data());
      const std::uint64_t home = layout.home(key[0]);
      std::byte* bucket = layout.bucket(home);
      for (std::uint64_t next = home + 1; static_cast<unsigned>(bucket[0]) == layout.slots; ++next) {
        if (next == std::min(home + kReach, layout.buckets)) return false;
        bucket = layout.bucket(next);
      }
      layout.append<kWide>(bucket, key.data());
    }
  }
  size_ = old.size_;
  return true;
}

void Table::rebuild(std::uint64_t buckets) {
  for (;; buckets = next_size(buckets)) {
    Table larger(*budget_, format_);
    larger.allocate(buckets);
    for (std::size_t page = 0; page < larger.pages_.size(); ++page) {
      std::memset(larger.allocate_page(page), 0, larger.page_bytes());
    }
    const std::size_t words = words_for(64 + 8 * format_.tail_bytes);
    if (!(words == 1 ? larger.take_all(*this, std::array<Word, 1>{}) : larger.take_all(*this, State(words))))
      continue;
    *this = std::move(larger);
    return;
  }
}

void Table::for_each_position(const std::function<void(std::uint64_t, std::size_t)>& visit) const {
  for (std::uint64_t at = 0; at < layout_.buckets; ++at)
    visit(at * layout_.slots, static_cast<std::size_t>(*layout_.bucket(at)));
}

// Settles the one-word keys that their own bucket can answer for, which is most. The new ones go to the
// front, and those that have to look further follow them; their next bucket is on its way by then.
Table::Sifted Table::insert_at_home(Word* keys, std::size_t count) {
  const Layout layout = layout_;
  std::array<std::byte*, kLargestSift> buckets;
  std::array<Word, kLargestSift> further;
  Sifted sifted;
  const auto fetch = [&](std::size_t i) {
    buckets[i] = layout.bucket(layout.home(keys[i]));
    __builtin_prefetch(buckets[i]);
    __builtin_prefetch(buckets[i] + (Word{1} << layout.bucket_shift) - 1);
  };
  for (std::size_t i = 0; i < std::min(count, kPrefetchAhead); ++i) fetch(i);
  for (std::size_t i = 0; i < count; ++i) {
    if (i + kPrefetchAhead < count) fetch(i + kPrefetchAhead);
    const Word key = keys[i];
    std::byte* const bucket = buckets[i];
    if (layout.search<false>(bucket, &key) >= 0) continue;
    if (static_cast<unsigned>(bucket[0]) < layout.slots) {
      layout.append<false>(bucket, &key);
      keys[sifted.fresh++] = key;
    } else {
      __builtin_prefetch(bucket + (Word{1} << layout.bucket_shift));
      further[sifted.open++] = key;
    }
  }
  std::copy_n(further.begin(), sifted.open, keys + sifted.fresh);
  size_ += sifted.fresh;
  return sifted;
}

// Returns whether the key is new, or nothing if it finds no room.
std::optional<bool> Table::insert_one(const Word* key) {
  const std::uint64_t home = layout_.home(key[0]);
  for (std::uint64_t at = home; at < std::min(home + kReach, layout_.buckets); ++at) {
    std::byte* const bucket = layout_.bucket(at);
    if (layout_.search(bucket, key) >= 0) return false;
    if (static_cast<unsigned>(bucket[0]) == layout_.slots) continue;
    layout_.append(bucket, key);
    ++size_;
    return true;
  }
  return std::nullopt;
}

std::size_t Table::insert(Word* records, std::size_t count, std::size_t stride) {
  if (size_ >= layout_.capacity) rebuild(next_size(layout_.buckets));
  Sifted sifted{0, count};
  if (stride == 1 && count <= kLargestSift) {
    sifted = insert_at_home(records, count);
  } else {
    for (std::size_t i = 0; i < count; ++i) layout_.prefetch(records[i * stride]);
  }
  std::size_t fresh = sifted.fresh;
  for (std::size_t i = sifted.fresh; i < sifted.fresh + sifted.open; ++i) {
    const Word* const record = records + i * stride;
    std::optional<bool> added;
    while (!(added = insert_one(record))) rebuild(next_size(layout_.buckets));
    if (*added) copy_state(records + fresh++ * stride, record, stride);
  }
  return fresh;
}

Table::Image Table::save(SpillFile& file) const {
  std::vector<std::span<std::byte>> parts;
  parts.reserve(pages_.size());
  for (std::byte* const page : pages_) parts.emplace_back(page, page_bytes());
  return {file.write(parts), layout_.buckets, size_};
}

void Table::load(const SpillFile& file, const Image& image, Words wanted, std::size_t stride) {
  allocate(image.buckets);
  size_ = image.size;
  if (wanted.empty() || wanted.size() / stride >= pages_.size()) {
    std::vector<std::span<std::byte>> parts;
    parts.reserve(pages_.size());
    for (std::size_t page = 0; page < pages_.size(); ++page)
      parts.emplace_back(allocate_page(page), page_bytes());
    return file.read(image.extent, 0, parts);
  }
  for (std::size_t i = 0; i < wanted.size(); i += stride) {
    const std::uint64_t home = layout_.home(wanted[i]);
    const std::uint64_t last = std::min(home + kReach, layout_.buckets) - 1;
    for (std::size_t page = home >> layout_.page_shift; page <= last >> layout_.page_shift; ++page) {
      if (pages_[page] != nullptr) continue;
      file.read(image.extent, page * page_bytes(), std::span(allocate_page(page), page_bytes()));
    }
  }
}

}  // namespace lockstep
