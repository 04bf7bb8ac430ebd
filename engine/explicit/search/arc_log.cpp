#include "engine/explicit/search/arc_log.hpp"

#include "engine/tuning.hpp"

namespace lockstep {
namespace {

// Small differences of either sign become small numbers.
Word zigzag(Word difference) { return difference << 1 ^ (Word{0} - (difference >> 63)); }
Word unzigzag(Word code) { return code >> 1 ^ (Word{0} - (code & 1)); }

void read_blocks(ArchiveReader& in, std::uint64_t format, ListPool& lists,
                 const std::function<void(ByteSpan, const std::optional<ReductionConfig>&)>& take) {
  for (ByteSpan list = in.bytes(); !list.empty(); list = in.bytes()) lists.intern(list, true);
  for (std::uint64_t left = in.count(); left > 0; --left) {
    std::optional<ReductionConfig> recompute;
    if (in.number_below(2) != 0) recompute = restore_reduction(in, format);
    take(in.bytes(), recompute);
  }
}

}  // namespace

ArcLog::Writer::Writer(ArcLog& log, Budget& budget)
    : log_(log), targets_(Meter{&budget, Purpose::scratch}), bytes_(Meter{&budget, Purpose::scratch}) {}

void ArcLog::Writer::add(Words targets, bool may_repeat) {
  targets_.insert(targets_.end(), targets.begin(), targets.end());
  may_repeat_ = may_repeat_ || may_repeat;
}

void ArcLog::Writer::drop_repeats() {
  const std::size_t words = log_.packing_.words();
  if (words == 1) {
    std::sort(targets_.begin(), targets_.end());
    targets_.erase(std::unique(targets_.begin(), targets_.end()), targets_.end());
    return;
  }
  const Vector<Word> all = targets_;
  std::vector<Words> keys;
  for (std::size_t at = 0; at < all.size(); at += words) keys.emplace_back(&all[at], words);
  std::sort(keys.begin(), keys.end(), [](Words a, Words b) {
    return std::lexicographical_compare(a.begin(), a.end(), b.begin(), b.end());
  });
  targets_.clear();
  for (std::size_t i = 0; i < keys.size(); ++i) {
    if (i == 0 || !same_state(keys[i].data(), keys[i - 1].data(), words)) add(keys[i], false);
  }
}

ArcLog::Writer::Closed ArcLog::Writer::close(const Word* source, Words targets, bool may_repeat,
                                             const ReductionConfig& reduction) {
  const Packing packing = log_.packing_;
  const std::size_t words = packing.words();
  const bool distinct =
      !may_repeat || targets.size() <= words || (targets.size() == 2 && targets[0] != targets[1]);
  if (!targets_.empty() || !distinct) {
    add(targets, may_repeat);
    if (std::exchange(may_repeat_, false)) drop_repeats();
    targets = targets_;
  }
  if (reduction != reduction_) seal();
  reduction_ = reduction;

  const std::size_t count = words == 1 ? targets.size() : targets.size() / words;
  const std::optional<ListPool::Entry> shared =
      count >= log_.long_list_ ? log_.lists_.intern(packing.pack(targets, packed_)) : std::nullopt;
  if (shared) targets = {};

  const std::size_t longest = (targets.size() + words + 2) * kMaxVarintBytes;
  if (bytes_.size() < size_ + longest) bytes_.resize(std::max(2 * kPageBytes, size_ + longest));
  std::byte* const row = bytes_.data() + size_;
  std::byte* at = put_varint(packing.put(row, source),
                             (shared ? Head::of_shared(shared->number) : Head::of_own(count)).code);
  if (!targets.empty()) at = packing.put(at, targets.data());
  for (std::size_t i = words; i < targets.size(); ++i)
    at = put_varint(at, zigzag(targets[i] - targets[i - words]));

  const auto length = static_cast<std::size_t>(at - row);
  if (size_ + length > kBlockBytes) {
    seal();
    std::memmove(bytes_.data(), row, length);
  }
  size_ += length;
  block_needs_targets_ = std::exchange(row_needs_targets_, false) || block_needs_targets_;
  own_arcs_ += shared ? 0 : count;
  for (std::size_t i = 0; i < words; ++i) sources_.push_back(source[i]);
  targets_.clear();
  return {count, shared && !shared->fresh};
}

// Long successor lists are the cheapest to compute again and the dearest to keep, so they go first. Walking
// runs again is dearer than reading the disk.
void ArcLog::Writer::seal() {
  if (size_ == 0) return;
  const bool long_lists = own_arcs_ * log_.packing_.words() >= log_.long_list_ * sources_.size() &&
                          log_.budget_.used(Purpose::arcs) > threshold::kBytesOfLongLists;
  const bool unwanted = reduction_.chains ? log_.block_store_.full() && !log_.block_store_.can_spill()
                                          : log_.block_store_.full() || long_lists;
  if (!std::exchange(block_needs_targets_, false) && log_.recomputable_ && unwanted) {
    ReductionConfig used = reduction_;
    used.joins = false;  // since no state was bypassed
    log_.add(log_.packing_.pack(sources_, packed_), used);
  } else {
    log_.add({bytes_.data(), size_}, std::nullopt);
  }
  size_ = own_arcs_ = 0;
  sources_.clear();
}

ArcLog::ArcLog(Budget& budget, BlockStore block_store, std::size_t key_bits, std::size_t long_list,
               bool recomputable)
    : budget_(budget),
      block_store_(block_store),
      packing_(key_bits),
      long_list_(std::max<std::size_t>(1, long_list)),
      recomputable_(recomputable),
      lists_(budget) {
  budget.set_relief([this] { return relieve(); });
}

void ArcLog::decode(ByteSpan bytes, std::vector<Word>& sources, std::vector<Head>& heads,
                    std::vector<Word>& targets) const {
  const Packing packing = packing_;
  sources.clear();
  heads.clear();
  targets.clear();
  with_width(packing.words(), [&](auto words) {
    const auto get_key = [&](const std::byte* at, std::vector<Word>& keys) {
      for (std::size_t i = 0; i < words; ++i) keys.push_back(0);
      return packing.get(at, &keys[keys.size() - words]);
    };
    for (const std::byte* at = bytes.data(); at < bytes.data() + bytes.size();) {
      at = get_key(at, sources);
      const std::uint64_t count = heads.emplace_back(Head{get_varint(at)}).own_targets();
      if (count != 0) at = get_key(at, targets);
      for (std::size_t i = words; i < count * words; ++i) {
        targets.push_back(targets[targets.size() - words] + unzigzag(get_varint(at)));
      }
    }
  });
}

void ArcLog::add(ByteSpan rows, std::optional<ReductionConfig> recompute,
                 std::optional<std::uint64_t> order) {
  Block block = block_store_.put(rows);  // outside the lock, since it may ask for relief
  const std::lock_guard hold(lock_);
  blocks_.push_back({std::move(block), recompute, order.value_or(blocks_.size())});
}

ArcBlock ArcLog::take(std::size_t index) {
  const std::lock_guard hold(lock_);
  return std::move(blocks_[index]);
}

void ArcLog::compact(std::size_t taken) {
  blocks_.erase(blocks_.begin(), blocks_.begin() + static_cast<std::ptrdiff_t>(taken));
  std::stable_sort(blocks_.begin(), blocks_.end(),
                   [](const ArcBlock& a, const ArcBlock& b) { return a.order < b.order; });
}

void ArcLog::add_pins(int change) {
  const std::lock_guard hold(lock_);
  pins_ += change;
}

bool ArcLog::relieve() {
  const std::lock_guard hold(lock_);
  if (pins_ != 0 || !block_store_.can_spill()) return false;
  const std::uint64_t wanted = budget_.limit() / 16;
  std::uint64_t freed = 0;
  for (auto block = blocks_.begin(); block != blocks_.end() && freed <= wanted; ++block) {
    if (block->rows.memory.data() == nullptr) continue;
    freed += block->rows.memory.size();
    block->rows = block_store_.spill({block->rows.memory.data(), block->rows.size});
  }
  return freed != 0;
}

void ArcLog::save(ArchiveWriter& out) const {
  std::vector<std::byte> scratch;
  lists_.for_each([&](ByteSpan list) { out.bytes(list); });
  out.bytes({});
  out.number(blocks_.size());
  for (const ArcBlock& block : blocks_) {
    out.number(block.recompute ? 1 : 0);
    if (block.recompute) lockstep::save(out, *block.recompute);
    out.bytes(read(block, scratch));
  }
}

void ArcLog::restore(ArchiveReader& in, std::uint64_t format) {
  read_blocks(in, format, lists_,
              [&](ByteSpan rows, const std::optional<ReductionConfig>& recompute) { add(rows, recompute); });
}

void ArcLog::read_saved(
    ArchiveReader& in, std::uint64_t format, const std::function<void(Words source, Words targets)>& row,
    const std::function<void(Words sources, const ReductionConfig&)>& bare_sources) const {
  const std::size_t words = packing_.words();
  ListPool lists(budget_);
  std::vector<Word> sources;
  std::vector<Head> heads;
  std::vector<Word> targets;
  std::vector<Word> list;
  read_blocks(in, format, lists, [&](ByteSpan rows, const std::optional<ReductionConfig>& recompute) {
    if (recompute) {
      packing_.unpack(rows, sources);
      return bare_sources(sources, *recompute);
    }
    decode(rows, sources, heads, targets);
    Words rest = targets;
    for (std::size_t i = 0; i < heads.size(); ++i) {
      if (heads[i].shared()) packing_.unpack(lists[heads[i].list()], list);
      row({&sources[i * words], words},
          heads[i].shared() ? list : rest.first(heads[i].own_targets() * words));
      rest = rest.subspan(heads[i].own_targets() * words);
    }
  });
}

void save(ArchiveWriter& out, const ReductionConfig& reduction) {
  for (const Labels labels : {reduction.visibility.visible, reduction.visibility.pinned, reduction.ranged})
    out.number(labels);
  for (const bool flag : {reduction.absorb, reduction.chains, reduction.joins}) out.number(flag ? 1 : 0);
  out.number(reduction.sample_bits);
  for (const bool flag : {reduction.visibility.ears, reduction.remember, reduction.rhombi})
    out.number(flag ? 1 : 0);
}

ReductionConfig restore_reduction(ArchiveReader& in, std::uint64_t format) {
  ReductionConfig reduction;
  for (Labels* labels : {&reduction.visibility.visible, &reduction.visibility.pinned, &reduction.ranged})
    *labels = in.number();
  for (bool* flag : {&reduction.absorb, &reduction.chains, &reduction.joins}) *flag = in.number_below(2) != 0;
  reduction.sample_bits = static_cast<unsigned>(in.number_below(64));
  for (bool* flag : {&reduction.visibility.ears, &reduction.remember, &reduction.rhombi})
    *flag = format > 1 && in.number_below(2) != 0;
  return reduction;
}

}  // namespace lockstep
