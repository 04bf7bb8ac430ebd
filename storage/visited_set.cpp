#include "storage/visited_set.hpp"

#include <array>

#include "storage/halt.hpp"

namespace lockstep {
namespace {

// One shift in two parts, since `bits` may be 64.
Word above(Word hash, unsigned bits) { return hash >> 1 >> (bits - 1); }

}  // namespace

VisitedSet::VisitedSet(Budget& budget, SpillFile& file, const Config& config)
    : budget_(budget),
      file_(file),
      config_(config),
      words_(words_for(config.key_bits)),
      stride_(words_ + config.payload_words),
      scrambler_(config.key_bits) {
  const auto shard_bits = std::min<unsigned>(config.shard_bits, scrambler_.bits() - 1);
  hash_bits_ = scrambler_.bits() - shard_bits;
  const std::size_t tail_bytes = words_ == 1 ? 0 : bytes_for(config.key_bits) - sizeof(Word);
  const std::size_t count = std::size_t{1} << shard_bits;
  for (std::size_t i = 0; i < count; ++i) {
    const double phase = static_cast<double>(i) / static_cast<double>(count);
    shards_.push_back(&storage_.emplace_back(budget, Table::Format{hash_bits_, tail_bytes, phase}));
  }
}

void VisitedSet::restore_key(std::size_t shard, Word* key) const {
  key[0] |= Word{shard} << 1 << (hash_bits_ - 1);
  key[0] = scrambler_.unscramble(key, words_);
}

// Only a shard with at least its share goes, or a small one would be written again and again.
bool VisitedSet::should_evict(const Shard& shard) const {
  constexpr double kCrowded = 0.8;
  if (!config_.may_spill || !file_.available()) return false;
  const std::uint64_t used = budget_.used(Purpose::states);
  if (config_.allowance ? used <= *config_.allowance : budget_.pressure() < kCrowded) return false;
  const std::uint64_t own = shard.table.bytes() + shard.pending.size() * kPageBytes;
  return own * shards_.size() >= used - used / 8 && (config_.allowance || budget_.share(used) > 0.1);
}

// Merging holds an image and a larger copy of it at once.
std::unique_lock<std::mutex> VisitedSet::admit(const Shard& shard) {
  const bool large = budget_.share(3 * shard.image.extent->size * config_.threads) > 0.1;
  return large ? std::unique_lock(large_image_) : std::unique_lock<std::mutex>();
}

bool VisitedSet::contains(const Word* key) {
  State hashed(key, key + words_);
  const Word hash = scrambler_.scramble(key, words_);
  hashed[0] = hash & low_bits(hash_bits_);
  Shard& shard = *shards_[above(hash, hash_bits_)];
  const std::lock_guard hold(shard.lock);
  return shard.table.find(hashed.data()) != Table::kAbsent;
}

void VisitedSet::for_each(std::size_t shard, const std::function<void(Words, StateId)>& visit) const {
  const auto restored = [&](std::span<Word> keys, std::uint64_t position) {
    for (std::size_t i = 0; i < keys.size(); i += words_) restore_key(shard, &keys[i]);
    visit(keys, firsts_.empty() ? kNoState : firsts_[shard] + position);
  };
  shards_[shard]->table.for_each_bucket(restored);
  if (!shards_[shard]->image.extent) return;
  Table image(budget_, shards_[shard]->format);
  image.load(file_, shards_[shard]->image);
  image.for_each_bucket(restored);
}

StateId VisitedSet::freeze() {
  StateId next = 0;
  for (const Shard* shard : shards_) {
    firsts_.push_back(next);
    next += (shard->table.positions() + 63) / 64 * 64;
  }
  return next;
}

void VisitedSet::for_each_number(std::size_t shard,
                                 const std::function<void(StateId, std::size_t)>& visit) const {
  shards_[shard]->table.for_each_position(
      [&](std::uint64_t first, std::size_t count) { visit(firsts_[shard] + first, count); });
}

void VisitedSet::find(Words keys, StateId* out) const {
  constexpr std::size_t kAhead = 48;
  with_width(words_, [&](auto words) {
    const std::size_t count = keys.size() / words;
    const Word mask = low_bits(hash_bits_);
    std::conditional_t<std::is_same_v<decltype(words), OneWord>, std::array<Word, 1>, State> key{};
    if constexpr (!std::is_same_v<decltype(words), OneWord>) key.resize(words);
    for (std::size_t i = 0; i < count + kAhead; ++i) {
      if (i < count) {
        out[i] = scrambler_.scramble(&keys[i * words], words);
        shards_[above(out[i], hash_bits_)]->table.prefetch(out[i] & mask);
      }
      if (i < kAhead) continue;
      StateId& result = out[i - kAhead];
      const std::size_t shard = above(result, hash_bits_);
      copy_state(key.data(), &keys[(i - kAhead) * words], words);
      key[0] = result & mask;
      const std::uint64_t position = shards_[shard]->table.find(key.data());
      result = position == Table::kAbsent ? kNoState : firsts_[shard] + position;
    }
  });
}

void VisitedSet::key_of(StateId id, Word* key) const {
  const std::size_t shard = std::upper_bound(firsts_.begin(), firsts_.end(), id) - firsts_.begin() - 1;
  shards_[shard]->table.key_at(id - firsts_[shard], key);
  restore_key(shard, key);
}

VisitedSet::Inserter::Inserter(VisitedSet& set, Fresh fresh)
    : set_(set),
      fresh_(std::move(fresh)),
      room_(std::clamp<std::size_t>((std::size_t{1} << 16) / set.shards() / set.stride_, 8, 256)),
      pitch_(room_ * set.stride_ + 8),  // one line more, so that the outboxes do not share cache sets
      outboxes_(set.budget_, set.shards() * pitch_ * sizeof(Word), Purpose::scratch),
      counts_(set.shards()),
      occupied_((set.shards() + 63) / 64) {}

void VisitedSet::Inserter::add(Words records) {
  const Scrambler scrambler = set_.scrambler_;
  const unsigned hash_bits = set_.hash_bits_;
  const Word mask = low_bits(hash_bits);
  const std::size_t room = room_;
  const std::size_t pitch = pitch_;
  Word* const outboxes = outbox(0);
  std::uint32_t* const counts = counts_.data();
  const auto run = [&](auto words, auto stride) {
    for (std::size_t i = 0; i < records.size(); i += stride) {
      const Word hash = scrambler.scramble(&records[i], words);
      const std::size_t shard = above(hash, hash_bits);
      const std::size_t count = counts[shard]++;
      Word* const record = outboxes + shard * pitch + count * stride;
      copy_state(record, &records[i], stride);
      record[0] = hash & mask;
      if (count == 0) [[unlikely]] {
        occupied_[shard / 64] |= Word{1} << shard % 64;
      } else if (count + 1 >= room / 2) [[unlikely]] {
        // From half full the outbox goes as soon as its shard is free; only a full one waits.
        std::unique_lock hold(set_.shards_[shard]->lock, std::try_to_lock);
        if (!hold && count + 1 == room) hold.lock();
        if (hold) empty_outbox(shard, std::move(hold));
      }
    }
  };
  set_.stride_ == 1 ? run(OneWord{}, OneWord{}) : run(set_.words_, set_.stride_);
}

// Takes several shards at a time, so that their cache misses overlap even if each has a single key.
void VisitedSet::Inserter::flush() {
  constexpr std::size_t kTogether = 8;
  constexpr std::size_t kPrefetched = 4;
  while (true) {
    std::array<std::pair<std::size_t, std::unique_lock<std::mutex>>, kTogether> held;
    std::size_t taken = 0;
    std::optional<std::size_t> busy;
    const auto empty_held = [&] {
      for (std::size_t i = 0; i < taken; ++i) empty_outbox(held[i].first, std::move(held[i].second));
      taken = 0;
    };
    for (std::size_t word = 0; word < occupied_.size(); ++word) {
      for (Word bits = occupied_[word]; bits != 0; bits &= bits - 1) {
        const std::size_t shard = word * 64 + std::countr_zero(bits);
        std::unique_lock hold(set_.shards_[shard]->lock, std::try_to_lock);
        if (!hold) {
          busy = shard;
          continue;
        }
        for (std::size_t i = 0; i < std::min<std::size_t>(counts_[shard], kPrefetched); ++i) {
          set_.shards_[shard]->table.prefetch(outbox(shard)[i * set_.stride_]);
        }
        held[taken++] = {shard, std::move(hold)};
        if (taken == kTogether) empty_held();
      }
    }
    empty_held();
    if (!busy) return;
    empty_outbox(*busy, std::unique_lock(set_.shards_[*busy]->lock));
  }
}

void VisitedSet::Inserter::report(std::size_t shard, Word* records, std::size_t count) {
  if (count == 0) return;
  if (set_.stride_ == 1) {
    const Scrambler scrambler = set_.scrambler_;
    const Word top = Word{shard} << 1 << (set_.hash_bits_ - 1);
    for (std::size_t i = 0; i < count; ++i) {
      const Word hash = records[i] | top;
      records[i] = scrambler.unscramble(&hash, OneWord{});
    }
  } else {
    for (std::size_t i = 0; i < count; ++i) set_.restore_key(shard, records + i * set_.stride_);
  }
  fresh_({records, count * set_.stride_});
}

void VisitedSet::Inserter::empty_outbox(std::size_t shard, std::unique_lock<std::mutex> hold) {
  Shard& target = *set_.shards_[shard];
  const std::size_t stride = set_.stride_;
  Word* const records = outbox(shard);
  occupied_[shard / 64] &= ~(Word{1} << shard % 64);
  std::size_t fresh = target.table.insert(records, std::exchange(counts_[shard], 0), stride);
  if (!fresh_) fresh = 0;
  if (target.image.extent) {
    for (const Word* record = records; fresh > 0; --fresh, record += stride) {
      auto& pending = target.pending;
      if (pending.empty()) ++set_.pending_shards_;
      if (pending.empty() || pending.back().size() + stride > pending.back().capacity()) {
        pending.emplace_back(Meter{&set_.budget_, Purpose::states}).reserve(std::max(kPageBytes / 8, stride));
      }
      for (std::size_t i = 0; i < stride; ++i) pending.back().push_back(record[i]);
    }
  }
  if (set_.should_evict(target)) evict(shard);
  hold.unlock();
  report(shard, records, fresh);
}

void VisitedSet::Inserter::settle_locked(std::size_t shard, const Table& image) {
  constexpr std::size_t kAhead = 24;
  if (!set_.shards_[shard]->pending.empty()) --set_.pending_shards_;
  const std::size_t stride = set_.stride_;
  for (auto& pending = set_.shards_[shard]->pending; !pending.empty(); pending.pop_back()) {
    Vector<Word>& records = pending.back();
    std::size_t fresh = 0;
    for (std::size_t i = 0; i < records.size(); i += stride) {
      if (i + kAhead * stride < records.size()) image.prefetch(records[i + kAhead * stride]);
      if (image.find(&records[i]) == Table::kAbsent)
        copy_state(&records[fresh++ * stride], &records[i], stride);
    }
    report(shard, records.data(), fresh);
  }
}

void VisitedSet::Inserter::settle(std::size_t shard) {
  Shard& target = *set_.shards_[shard];
  const std::lock_guard hold(target.lock);
  if (target.pending.empty()) return;
  const auto admitted = set_.admit(target);
  Table image(set_.budget_, target.format);
  image.load(set_.file_, target.image, target.pending.size() == 1 ? Words(target.pending[0]) : Words(),
             set_.stride_);
  settle_locked(shard, image);
}

void VisitedSet::Inserter::evict(std::size_t shard) {
  Shard& target = *set_.shards_[shard];
  set_.cold_.store(true, std::memory_order_relaxed);
  if (target.image.extent) {
    const auto admitted = set_.admit(target);
    Table merged(set_.budget_, target.format);
    merged.load(set_.file_, target.image);
    settle_locked(shard, merged);
    target.table.for_each_bucket([&](std::span<Word> keys, std::uint64_t /*position*/) {
      merged.insert(keys.data(), keys.size() / set_.words_, set_.words_);
    });
    target.image = {};
    target.image = merged.save(set_.file_);
  } else {
    target.image = target.table.save(set_.file_);
  }
  target.table = Table(set_.budget_, target.format);
}

}  // namespace lockstep
