#include "engine/explicit/graph/graph.hpp"

#include <numeric>

#include "engine/explicit/graph/inverted_arcs.hpp"
#include "engine/run/cluster.hpp"

namespace lockstep {
namespace {

// Only a block of one row is longer than a page, so every row starts within the first page.
constexpr std::uint64_t kPlacesPerBlock = kPageBytes;

template <class T>
T* room_for(std::vector<T>& items, std::size_t size) {
  if (items.size() < size) [[unlikely]]
    items.resize(size + size / 4);
  return items.data();
}

void require_stored(std::span<const StateId> ids) {
  if (std::find(ids.begin(), ids.end(), kNoState) != ids.end())
    throw std::logic_error("an arc leads out of the store");
}

// Sets have one size on all ranks, so that what depends on it is the same too.
StateId common_bound(const Workspace& workspace, StateId own) {
  return workspace.cluster != nullptr ? workspace.cluster->max(own, workspace.halt) : own;
}

void keep_arcs(Rows& rows, const ArcFilter& filter) {
  std::size_t kept = 0;
  for (std::size_t row = 0, at = 0; row < rows.size; ++row) {
    for (; at < rows.starts[row + 1]; ++at) {
      if (filter(rows.sources[row], rows.targets[at])) rows.targets[kept++] = rows.targets[at];
    }
    rows.starts[row + 1] = kept;
  }
}

}  // namespace

// Each block of keys is replaced by one of numbers as it is read, so the arcs never exist twice. The shared
// lists go first, and keep their numbers.
Graph::Graph(Workspace& place, SearchOutput found)
    : GraphView(place, common_bound(place, found.store.set.freeze())),
      found_(std::move(found)),
      ids_(std::bit_width(bound())),
      readers_(place.pool.size()) {
  const VisitedSet& set = found_.store.set;
  workspace().supervisor.begin_phase("linking arcs");
  workspace().pool.for_each(set.shards(), [&](unsigned /*worker*/, std::size_t shard) {
    workspace().halt.poll();
    set.for_each_number(shard, [&](StateId first, std::size_t count) { all_.add_range(first, count); });
  });
  states_ = count(all_);
  arcs_ = found_.arc_count;

  for (std::size_t at = 0; at < found_.initial.size(); at += set.key_words()) {
    StateId id = kNoState;
    set.find({&found_.initial[at], set.key_words()}, &id);
    require_stored({&id, 1});
    initial_.add(id);
  }
  Vector<Word>(found_.initial.get_allocator()).swap(found_.initial);
  if (cluster() != nullptr) {
    incoming_ = std::make_unique<InvertedArcs>(place, found_, bound());
    return;
  }

  workspace().pool.for_each(ListPool::kShards, [&](unsigned worker, std::size_t shard) {
    log().lists().rewrite(shard, [&](ByteSpan list) { return reader(worker).link(list); });
  });
  const std::size_t unlinked = log().size();
  workspace().pool.for_each(unlinked,
                            [&](unsigned worker, std::size_t block) { reader(worker).link(block); });
  for (const std::unique_ptr<Reader>& each : readers_) {
    if (each) each->seal();
  }
  log().compact(unlinked);
}

void Graph::require_one_process() const {
  if (incoming_) throw std::logic_error("a graph on several ranks was asked for its outgoing arcs");
}

std::vector<Word> Graph::states_of(std::span<const StateId> ids) {
  std::vector<Word> own;
  for (const StateId id : ids) {
    if (owns(id)) std::ranges::copy(reader(0).state(number_of(id)), std::back_inserter(own));
  }
  if (cluster() == nullptr) return own;
  const Cluster::ByRank all = cluster()->gather(own, workspace().halt);
  std::vector<Words> rest(all.begin(), all.end());
  own.clear();
  for (const StateId id : ids) {
    Words& states = rest[rank_of(id)];
    std::ranges::copy(states.first(found_.store.state_words), std::back_inserter(own));
    states = states.subspan(found_.store.state_words);
  }
  return own;
}

Graph::Reader& Graph::reader(unsigned worker) {
  if (!readers_[worker]) readers_[worker] = std::make_unique<Reader>(*this);
  return *readers_[worker];
}

// A linked row is the number of its source, its head, and the numbers of its own targets. Rows of several old
// blocks may share a new one, since numbers are shorter than keys.
void Graph::Reader::link(std::size_t index) {
  graph_.workspace().halt.poll();
  ArcLog& log = graph_.log();
  const VisitedSet& set = graph_.found_.store.set;
  const Packing ids = graph_.ids_;
  ArcBlock block = log.take(index);
  const ByteSpan bytes = log.read(block, bytes_);
  if (block.recompute) {
    log.packing().unpack(bytes, keys_);
    heads_.resize(keys_.size() / set.key_words());
    target_keys_.clear();
  } else {
    log.decode(bytes, keys_, heads_, target_keys_);
  }
  block.rows = {};

  const std::span sources(room_for(rows_.sources, heads_.size()), heads_.size());
  const std::size_t arcs = target_keys_.size() / set.key_words();
  const StateId* target = room_for(rows_.targets, arcs);
  set.find(keys_, sources.data());
  set.find(target_keys_, rows_.targets.data());
  require_stored(sources);
  require_stored({target, arcs});
  if (block.recompute) {
    const std::size_t most = kBlockBytes / ids.bytes();
    for (std::size_t at = 0; at < sources.size(); at += most) {
      log.add(ids.pack(sources.subspan(at, std::min(most, sources.size() - at)), bytes_), block.recompute,
              block.order);
    }
    return;
  }

  for (std::size_t row = 0; row < sources.size(); ++row) {
    const std::size_t longest = (1 + heads_[row].own_targets()) * ids.bytes() + kMaxVarintBytes;
    if (linked_size_ + longest > kBlockBytes) seal();
    std::byte* const first = room_for(linked_, std::max(kPageBytes, longest + kSlack));
    std::byte* at = put_varint(ids.put(first + linked_size_, &sources[row]), heads_[row].code);
    for (const StateId* const end = target + heads_[row].own_targets(); target != end;
         ++target, at += ids.bytes())
      store_word(at, *target);
    linked_size_ = static_cast<std::size_t>(at - first);
    linked_order_ = block.order;
  }
}

ByteSpan Graph::Reader::link(ByteSpan list) {
  graph_.workspace().halt.poll();
  const VisitedSet& set = graph_.found_.store.set;
  graph_.log().packing().unpack(list, keys_);
  const std::size_t count = keys_.size() / set.key_words();
  const std::span targets(room_for(rows_.targets, count), count);
  set.find(keys_, targets.data());
  require_stored(targets);
  return graph_.ids_.pack(targets, bytes_);
}

inline ByteSpan Graph::targets_of_row(const std::byte*& at) const {
  const Head head{get_varint(at)};
  if (head.shared()) return log().lists()[head.list()];
  const ByteSpan own(at, head.own_targets() * ids_.bytes());
  at += own.size();
  return own;
}

void Graph::Reader::seal() {
  if (linked_size_ != 0)
    graph_.log().add({linked_.data(), std::exchange(linked_size_, 0)}, std::nullopt, linked_order_);
}

std::vector<BitSet> Graph::label(const TransitionSystem& system, std::span<const Formula> formulas) {
  std::vector<BitSet> sets(formulas.size(), none());
  for (std::size_t at = 0; at < formulas.size(); at += kMaxLabels) {
    const std::size_t count = std::min(kMaxLabels, formulas.size() - at);
    share_faults(cluster(), workspace().halt, [&] {
      label(*system.compile_labels(formulas.subspan(at, count), workspace().halt), &Stepper::label,
            std::span(sets).subspan(at, count));
    });
  }
  return sets;
}

BitSet Graph::ears(const Program& program) {
  BitSet found = none();
  label(program, &Stepper::find_ears, {&found, 1});
  return found;
}

void Graph::label(const Program& program, void (Stepper::*query)(Words, Labels*), std::span<BitSet> sets) {
  constexpr std::size_t kBatch = 1024;
  const Store& store = found_.store;
  std::vector<std::unique_ptr<Stepper>> steppers(readers_.size());
  workspace().pool.for_each(store.set.shards(), [&](unsigned worker, std::size_t shard) {
    std::vector<Word> keys;
    std::vector<StateId> ids;
    std::vector<Labels> labels;
    const auto label_batch = [&] {
      workspace().halt.poll();
      if (!steppers[worker]) steppers[worker] = program.stepper(found_.ears, workspace().halt);
      (*steppers[worker].*query)(reader(worker).codec_.states(keys), room_for(labels, ids.size()));
      for (std::size_t label = 0; label < sets.size(); ++label) {
        for (std::size_t i = 0; i < ids.size(); ++i)
          sets[label].add_if(ids[i], (labels[i] >> label & 1) != 0);
      }
      keys.clear();
      ids.clear();
    };
    store.set.for_each(shard, [&](Words some, StateId first) {
      keys.insert(keys.end(), some.begin(), some.end());
      for (std::size_t at = 0; at < some.size(); at += store.key_words) ids.push_back(first++);
      if (ids.size() >= kBatch) label_batch();
    });
    if (!ids.empty()) label_batch();
  });
}

std::vector<std::size_t> Graph::blocks() const {
  std::vector<std::size_t> order(log().size());
  std::iota(order.rbegin(), order.rend(), 0);
  return order;
}

// Numbers are read as whole words and masked, which the slack behind each block allows. The wanted rows are
// picked first, with no branch that would wait for `wanted`. A block that keeps no targets has bare sources,
// without heads.
void Graph::Reader::decode(const ArcBlock& block, BitSet& wanted) {
  const ByteSpan bytes = graph_.log().read(block, bytes_);
  const std::size_t width = graph_.ids_.bytes();
  const Word mask = low_bits(8 * width);
  const std::size_t most = bytes.size() / width + 1;
  StateId* const sources = room_for(rows_.sources, most);
  std::size_t* const starts = room_for(rows_.starts, most + 1);
  const std::byte** const heads = room_for(head_places_, most);
  const bool bare = block.recompute.has_value();
  std::size_t rows = 0;
  std::size_t seen = 0;
  for (const std::byte* at = bytes.data(); at < bytes.data() + bytes.size(); ++seen) {
    sources[rows] = load_word(at) & mask;
    heads[rows] = at += width;
    rows += wanted.has_shared(sources[rows]) ? 1 : 0;
    const Head head{bare ? 0 : get_varint(at)};
    at += head.own_targets() * width;
  }
  for (std::size_t row = 0, arcs = 0; row < rows && !bare; ++row) {
    const ByteSpan list = graph_.targets_of_row(heads[row]);
    StateId* const targets = room_for(rows_.targets, arcs + list.size());
    for (std::size_t i = 0; i < list.size(); i += width) targets[arcs++] = load_word(&list[i]) & mask;
    starts[row + 1] = arcs;
  }
  rows_.size = rows;
  rows_.passed = seen - rows;
  if (bare && rows != 0) recompute(*block.recompute);
}

// Fills in the successors of the sources in `rows_`.
void Graph::Reader::recompute(const ReductionConfig& reduction) {
  // An exception can leave successors in the expander, so it is put back only after success.
  Expander expander = expander_ ? std::move(*expander_) : graph_.found_.make_expander();
  expander_.reset();
  const VisitedSet& set = graph_.found_.store.set;
  keys_.resize(rows_.size * set.key_words());
  for (std::size_t row = 0; row < rows_.size; ++row)
    set.key_of(rows_.sources[row], &keys_[row * set.key_words()]);
  std::size_t row = 0;
  std::size_t arcs = 0;
  expander.reducer->reduce(expander.codec.states(keys_), reduction, [&](const Reduced& reduced) {
    const std::size_t count = reduced.pieces.back().end;
    StateId* const found = room_for(rows_.targets, arcs + count) + arcs;
    set.find(expander.codec.keys(reduced.targets), found);
    require_stored({found, count});
    for (const Successors::Piece& piece : reduced.pieces) {
      if (piece.last) rows_.starts[++row] = arcs + piece.end;
    }
    arcs += count;
  });
  expander_.emplace(std::move(expander));
}

void Graph::scan(std::span<const std::size_t> blocks, BitSet& wanted, const ArcFilter& filter,
                 const Visit& visit) {
  require_one_process();
  const ArcLog::Pin pin(log());
  workspace().pool.for_each(blocks.size(), [&](unsigned worker, std::size_t entry) {
    workspace().halt.poll();
    workspace().context.yield();
    Reader& own = reader(worker);
    own.decode(log()[blocks[entry]], wanted);
    if (filter) keep_arcs(own.rows_, filter);
    visit(entry, own.rows_);
  });
}

// A place is the number of a block and an offset in it. Each state has one row, so no two workers write one
// entry.
void Graph::index() {
  if (places_) return;
  require_one_process();
  Numbers places(bound(), log().size() * kPlacesPerBlock, meter());
  const ArcLog::Pin pin(log());
  workspace().pool.for_each(log().size(), [&](unsigned worker, std::size_t block) {
    workspace().halt.poll();
    const ByteSpan bytes = log().read(log()[block], reader(worker).bytes_);
    for (const std::byte* at = bytes.data(); at < bytes.data() + bytes.size();) {
      const auto offset = static_cast<std::uint64_t>(at - bytes.data());
      StateId source = 0;
      at = ids_.get(at, &source);
      places.set(source, block * kPlacesPerBlock + offset);
      if (!log()[block].recompute) targets_of_row(at);
    }
  });
  places_ = std::move(places);
}

std::span<const StateId> Graph::Reader::successors(StateId state) {
  graph_.index();
  const std::uint64_t place = (*graph_.places_)[state];
  const std::uint64_t number = place / kPlacesPerBlock;
  const ArcBlock& block = graph_.log()[number];
  rows_.size = 1;
  room_for(rows_.sources, 1)[0] = state;
  room_for(rows_.starts, 2);
  if (block.recompute) {
    recompute(*block.recompute);
    return rows_.successors(0);
  }
  const bool in_hand = block.rows.disk && std::exchange(block_read_, number) == number;
  const std::byte* at = in_hand ? bytes_.data() : graph_.log().read(block, bytes_).data();
  at += place % kPlacesPerBlock + graph_.ids_.bytes();
  graph_.ids_.unpack(graph_.targets_of_row(at), keys_);
  return keys_;
}

State Graph::Reader::state(StateId id) {
  State key(graph_.found_.store.key_words);
  graph_.found_.store.set.key_of(id, key.data());
  const Words state = codec_.states(key);
  return {state.begin(), state.end()};
}

StateId Graph::Reader::id(const Word* state) {
  StateId found = kNoState;
  graph_.found_.store.set.find(codec_.keys({state, graph_.found_.store.state_words}), &found);
  return found;
}

}  // namespace lockstep
