#include "storage/list_pool.hpp"

#include "storage/hash.hpp"

namespace lockstep {

ListPool::ListPool(Budget& budget) : budget_(budget) {
  for (std::size_t i = 0; i < kShards; ++i) shards_.emplace_back(Meter{&budget, Purpose::arcs});
}

ListPool::Slot& ListPool::Shard::slot(ByteSpan wanted, std::uint32_t hash) {
  for (std::size_t at = hash;; ++at) {
    Slot& entry = slots[at & (slots.size() - 1)];
    if (entry.place == 0) return entry;
    if (entry.hash != hash) continue;
    const ByteSpan found = list(entry.place - 1);
    if (found.size() == wanted.size() && std::memcmp(found.data(), wanted.data(), found.size()) == 0)
      return entry;
  }
}

void ListPool::Shard::append(ByteSpan added) {
  const std::size_t start = ends.empty() ? 0 : ends.back();
  const std::size_t size = start + added.size() + kSlack;
  if (size > bytes.capacity()) bytes.reserve(size + size / 4);
  bytes.resize(size);
  std::copy(added.begin(), added.end(), &bytes[start]);
  ends.push_back(start + added.size());
}

std::optional<ListPool::Entry> ListPool::intern(ByteSpan list, bool insist) {
  constexpr std::size_t kTrialBytes = 16 << 10;
  const Word hash = hash_bytes(list.data(), list.size());
  const auto entry = [&](std::uint64_t slot, bool fresh) {
    return Entry{(slot - 1) * kShards + hash % kShards, fresh};
  };
  const auto inner = static_cast<std::uint32_t>(hash / kShards);
  Shard& shard = shards_[hash % kShards];
  const std::lock_guard hold(shard.lock);
  if (const std::uint32_t known = shard.slots.empty() ? 0 : shard.slot(list, inner).place; known != 0) {
    shard.spared += list.size();
    return entry(known, false);
  }
  // The pool cannot go to disk, so it leaves most of the budget to others.
  const bool paying = shard.bytes.size() <= kTrialBytes + shard.spared && shard.ends.size() < UINT32_MAX / 4;
  if (!insist && (!paying || budget_.share(kShards * (shard.bytes.size() + list.size())) > 0.1))
    return std::nullopt;

  if (2 * shard.ends.size() >= shard.slots.size()) {
    Vector<Slot> old(std::max<std::size_t>(16, 2 * shard.slots.size()), shard.slots.get_allocator());
    old.swap(shard.slots);
    for (const Slot& each : old) {
      if (each.place != 0) shard.slot(shard.list(each.place - 1), each.hash) = each;
    }
  }
  Slot& slot = shard.slot(list, inner);
  shard.append(list);
  slot = {static_cast<std::uint32_t>(shard.ends.size()), inner};
  return entry(slot.place, true);
}

void ListPool::for_each(const std::function<void(ByteSpan)>& visit) const {
  for (const Shard& shard : shards_) {
    for (std::size_t i = 0; i < shard.ends.size(); ++i) visit(shard.list(i));
  }
}

void ListPool::rewrite(std::size_t shard, const std::function<ByteSpan(ByteSpan)>& replace) {
  Shard& old = shards_[shard];
  Shard rewritten(Meter{&budget_, Purpose::arcs});
  for (std::size_t i = 0; i < old.ends.size(); ++i) rewritten.append(replace(old.list(i)));
  old.bytes.swap(rewritten.bytes);
  old.ends.swap(rewritten.ends);
  old.slots.swap(rewritten.slots);
}

}  // namespace lockstep
