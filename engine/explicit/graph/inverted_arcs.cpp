#include "engine/explicit/graph/inverted_arcs.hpp"

#include <numeric>

#include "engine/explicit/search/owner.hpp"
#include "engine/run/outboxes.hpp"

namespace lockstep {
namespace {

constexpr unsigned kGroupBits = 4;
constexpr std::size_t kGroupRows = 1 << kGroupBits;
constexpr std::size_t kOffsetBytes = 2;

// A bucket is sorted in memory, so it has about 2^18 arcs.
unsigned bucket_bits_for(std::uint64_t numbers, std::uint64_t arcs) {
  return std::clamp<unsigned>(std::bit_width((numbers << 17) / (arcs + 1)), kGroupBits, 8 * kOffsetBytes);
}

}  // namespace

// An arc travels as the bits of its target, followed by those of its source.
class InvertedArcs::Sender {
 public:
  Sender(InvertedArcs& arcs, SearchOutput& found)
      : arcs_(arcs),
        found_(found),
        cluster_(*arcs.workspace_.cluster),
        state_bits_(found.store.state_bits),
        state_words_(found.store.state_words),
        record_words_(words_for(state_bits_ + arcs.number_bits_ + arcs.rank_bits_)),
        outgoing_(found.store),
        incoming_(found.store),
        outboxes_(arcs.workspace_, state_bits_ + arcs.number_bits_ + arcs.rank_bits_,
                  [this](Words records) { receive(records); }),
        record_(record_words_ + 1) {}

  void send_block(std::size_t index) {
    ArcLog& log = found_.arcs;
    log.decode(log.read(log.take(index), bytes_), keys_, heads_, target_keys_);
    numbers_.resize(heads_.size());
    found_.store.set.find(keys_, numbers_.data());
    Words rest = target_keys_;
    for (std::size_t row = 0; row < heads_.size(); ++row) {
      Words targets = rest.first(heads_[row].own_targets() * found_.store.key_words);
      rest = rest.subspan(targets.size());
      if (heads_[row].shared()) {
        log.packing().unpack(log.lists()[heads_[row].list()], keys_);
        targets = keys_;
      }
      send_row(numbers_[row], outgoing_.states(targets));
    }
    receive(std::exchange(own_, {}));
    outboxes_.poll();
  }

  Outboxes& outboxes() { return outboxes_; }
  std::uint64_t most_successors = 0;

 private:
  void send_row(StateId number, Words targets) {
    constexpr std::size_t kMostOwnWords = 1 << 14;
    if (number == kNoState) throw std::logic_error("an arc starts outside the store");
    most_successors = std::max<std::uint64_t>(most_successors, targets.size() / state_words_);
    const Word source = number << arcs_.rank_bits_ | cluster_.rank();
    const std::size_t word = state_bits_ / 64;
    const std::size_t shift = state_bits_ % 64;
    for (std::size_t at = 0; at < targets.size(); at += state_words_) {
      record_[word] = 0;
      copy_state(record_.data(), &targets[at], state_words_);
      record_[word] |= source << shift;
      record_[word + 1] = source >> 1 >> (63 - shift);
      const Words record(record_.data(), record_words_);
      const unsigned owner = owner_of(&targets[at], state_words_, cluster_.size());
      owner == cluster_.rank() ? void(own_.insert(own_.end(), record.begin(), record.end()))
                               : outboxes_.add(owner, record);
    }
    if (own_.size() > kMostOwnWords) receive(std::exchange(own_, {}));
  }

  void receive(Words records) {
    const std::size_t count = records.size() / record_words_;
    const std::size_t word = state_bits_ / 64;
    const std::size_t shift = state_bits_ % 64;
    states_.resize(count * state_words_);
    sources_.resize(count);
    targets_.resize(count);
    for (std::size_t i = 0; i < count; ++i) {
      const Word* const record = &records[i * record_words_];
      sources_[i] = record[word] >> shift;
      if (word + 1 < record_words_) sources_[i] |= record[word + 1] << 1 << (63 - shift);
      copy_state(&states_[i * state_words_], record, state_words_);
      if (word < state_words_) states_[i * state_words_ + word] &= low_bits(shift);
    }
    found_.store.set.find(incoming_.keys(states_), targets_.data());
    arcs_.collect(targets_, sources_);
  }

  InvertedArcs& arcs_;
  SearchOutput& found_;
  Cluster& cluster_;
  std::size_t state_bits_;
  std::size_t state_words_;
  std::size_t record_words_;
  Codec outgoing_;
  Codec incoming_;
  Outboxes outboxes_;

  std::vector<std::byte> bytes_;
  std::vector<Head> heads_;
  std::vector<Word> keys_, target_keys_, numbers_, record_, own_;  // for sending
  std::vector<Word> states_, sources_, targets_;                   // for receiving
};

class InvertedArcs::RowReader final : public Reader {
 public:
  explicit RowReader(const InvertedArcs& arcs) : arcs_(arcs) {}

  std::span<const Notice> notices(StateId target) override {
    const std::uint64_t place = arcs_.places_[target / kGroupRows];
    if (std::exchange(block_, place / kPageBytes) != place / kPageBytes)
      bytes_ = arcs_.block_store_.read(arcs_.blocks_[block_], scratch_);
    const std::byte* at = &bytes_[place % kPageBytes];
    const std::size_t width = arcs_.sources_.bytes();
    for (std::size_t row = target % kGroupRows; row > 0; --row) {
      const std::uint64_t count = get_varint(at);
      at += count * width;
    }
    const std::uint64_t count = get_varint(at);
    if (notices_.size() < count) notices_.resize(count);
    const std::span notices(notices_.data(), count);
    const unsigned rank_bits = arcs_.rank_bits_;
    const Word rank_mask = low_bits(rank_bits);
    const Word mask = low_bits(8 * width);
    for (Notice& notice : notices) {
      const Word source = load_word(std::exchange(at, at + width)) & mask;
      notice = {static_cast<unsigned>(source & rank_mask), source >> rank_bits};
    }
    return notices;
  }

  std::span<const StateId> sources(Word code) override { return {&(source_ = code), 1}; }

 private:
  const InvertedArcs& arcs_;
  std::uint64_t block_ = UINT64_MAX;
  ByteSpan bytes_;
  std::vector<std::byte> scratch_;
  std::vector<Notice> notices_;
  StateId source_ = 0;
};

InvertedArcs::InvertedArcs(Workspace& workspace, SearchOutput& found, StateId bound)
    : workspace_(workspace),
      block_store_(workspace.block_store(Purpose::arcs, workspace.tuning.arc_bytes, threshold::kArcShare)),
      number_bits_(std::bit_width(bound | 1)),
      rank_bits_(std::bit_width(workspace.cluster->size() - 1)),
      sources_(number_bits_ + rank_bits_),
      bucket_bits_(bucket_bits_for(bound, found.arc_count / workspace.cluster->size())),
      places_(bound / kGroupRows + 1, workspace.meter(Purpose::arcs)) {
  for (StateId first = 0; first < bound; first += StateId{1} << bucket_bits_)
    buckets_.push_back({Vector<std::byte>(workspace.meter(Purpose::arcs)), {}});

  std::deque<Sender> senders;
  for (unsigned worker = 0; worker < workspace.pool.size(); ++worker) senders.emplace_back(*this, found);
  const std::size_t blocks = found.arcs.size();
  workspace.pool.for_each(blocks, [&](unsigned worker, std::size_t block) {
    workspace.halt.poll();
    senders[worker].send_block(block);
  });
  found.arcs.compact(blocks);
  for (Sender& sender : senders) {
    sender.outboxes().flush();
    most_successors_ = std::max(most_successors_, sender.most_successors);
  }
  senders[0].outboxes().end_round();
  senders.clear();

  workspace.pool.for_each(buckets_.size(), [&](unsigned /*worker*/, std::size_t bucket) { sort(bucket); });
}

void InvertedArcs::collect(std::span<const StateId> targets, Words sources) {
  const std::size_t entry_bytes = kOffsetBytes + sources_.bytes();
  const std::lock_guard hold(lock_);
  for (std::size_t i = 0; i < targets.size(); ++i) {
    if (targets[i] == kNoState) throw std::logic_error("an arc leads out of the store");
    Bucket& bucket = buckets_[targets[i] >> bucket_bits_];
    if (bucket.open.size() + entry_bytes > kBlockBytes) {
      bucket.full.push_back(block_store_.put(bucket.open));
      bucket.open.clear();
    }
    std::array<std::byte, kOffsetBytes + sizeof(Word)> entry{};
    store_word(entry.data(), targets[i] & low_bits(bucket_bits_));
    store_word(&entry[kOffsetBytes], sources[i]);
    bucket.open.insert(bucket.open.end(), entry.data(), entry.data() + entry_bytes);
  }
}

// A counting sort: one pass over the entries counts each row, and another fills it from its end. A group of
// rows never straddles two blocks, and only one that is alone in its block is longer than a page.
void InvertedArcs::sort(std::size_t bucket) {
  workspace_.halt.poll();
  Bucket own = std::move(buckets_[bucket]);
  if (!own.open.empty()) own.full.push_back(block_store_.put(own.open));
  std::vector<std::byte> scratch;
  const auto for_each_entry = [&](auto visit) {
    for (const Block& block : own.full) {
      const ByteSpan bytes = block_store_.read(block, scratch);
      for (const std::byte* at = bytes.data(); at < bytes.data() + bytes.size();) {
        const std::size_t row = load_word(at) & low_bits(8 * kOffsetBytes);
        Word source = 0;
        at = sources_.get(at + kOffsetBytes, &source);
        visit(row, source);
      }
    }
  };
  const Meter meter = workspace_.meter(Purpose::scratch);
  const std::size_t first_group = bucket << (bucket_bits_ - kGroupBits);
  const std::size_t groups =
      std::min(std::size_t{1} << (bucket_bits_ - kGroupBits), places_.size() - first_group);
  Vector<std::uint64_t> starts(groups * kGroupRows + 1, meter);
  for_each_entry([&](std::size_t row, Word /*source*/) { ++starts[row]; });
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  Vector<Word> sources(starts.back(), meter);
  for_each_entry([&](std::size_t row, Word source) { sources[--starts[row]] = source; });
  own.full.clear();

  std::size_t size = 0;
  std::size_t unplaced = 0;  // the first group of the open block
  const auto seal = [&](std::size_t end) {
    Block block = block_store_.put({scratch.data(), std::exchange(size, 0)});
    const std::lock_guard hold(lock_);
    for (; unplaced < end; ++unplaced) places_[first_group + unplaced] += blocks_.size() * kPageBytes;
    blocks_.push_back(std::move(block));
  };
  for (std::size_t group = 0; group < groups; ++group) {
    const std::uint64_t* const rows = &starts[group * kGroupRows];
    const std::size_t longest =
        (rows[kGroupRows] - rows[0]) * sources_.bytes() + kGroupRows * kMaxVarintBytes;
    if (size != 0 && size + longest > kBlockBytes) seal(group);
    scratch.resize(std::max(scratch.size(), size + longest + kSlack));
    places_[first_group + group] = size;
    std::byte* at = &scratch[size];
    for (std::size_t row = 0; row < kGroupRows; ++row) {
      at = put_varint(at, rows[row + 1] - rows[row]);
      for (std::uint64_t arc = rows[row]; arc < rows[row + 1]; ++arc) at = sources_.put(at, &sources[arc]);
    }
    size = static_cast<std::size_t>(at - scratch.data());
  }
  seal(groups);
}

std::unique_ptr<IncomingArcs::Reader> InvertedArcs::reader() const {
  return std::make_unique<RowReader>(*this);
}

}  // namespace lockstep
