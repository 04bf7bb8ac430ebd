#include "engine/explicit/search/saved_part.hpp"

#include "engine/explicit/search/owner.hpp"
#include "engine/run/cluster.hpp"

namespace lockstep {
namespace {

// From the keys of a part to those of this process. Unless both are the whole search, that goes by way of the
// states, and leaves out what other ranks own.
class PartReader {
 public:
  PartReader(Pipeline& pipeline, ArchiveReader& in, PartNumber part)
      : pipeline_(pipeline),
        in_(in),
        part_(part),
        rank_(pipeline.workspace.cluster != nullptr ? pipeline.workspace.cluster->rank() : 0),
        ranks_(pipeline.workspace.cluster != nullptr ? pipeline.workspace.cluster->size() : 1),
        words_(pipeline.store.state_words),
        packing_(pipeline.store.key_bits),
        own_(pipeline.store) {
    if (pipeline.store.dictionary && !is_whole())
      dictionary_ = std::make_unique<Dictionary>(pipeline.workspace.budget);
    if (pipeline.store.dictionary) (dictionary_ ? dictionary_ : pipeline.store.dictionary)->restore(in);
    saved_.emplace(dictionary_.get(), words_);
  }

  void read_worklist() {
    for (const Worklist::Level level : {Worklist::Level::current, Worklist::Level::next}) {
      for (std::uint64_t left = in_.count(); left > 0; --left) {
        const Words keys = owned(unpack(in_.bytes()));
        if (!keys.empty()) pipeline_.worklist.put(0, level, keys);
      }
    }
  }

  std::uint64_t read_states() {
    VisitedSet::Inserter inserter(pipeline_.store.set, nullptr);
    std::uint64_t count = 0;
    for (ByteSpan bytes = in_.bytes(); !bytes.empty(); bytes = in_.bytes()) {
      const Words keys = owned(unpack(bytes));
      inserter.add(keys);
      count += keys.size() / packing_.words();
    }
    inserter.flush();
    return count;
  }

  void read_arcs(ArcLog& log, std::uint64_t format) {
    const std::vector<Word> saved = in_.words();
    const Words initial = owned(saved);
    pipeline_.initial.insert(pipeline_.initial.end(), initial.begin(), initial.end());
    if (is_whole()) return log.restore(in_, format);

    ArcLog::Writer writer(log, pipeline_.workspace.budget);
    const auto add_row = [&](Words saved_source, Words saved_targets) {
      const Words own = owned(saved_source);
      if (own.empty()) return;
      const State source(own.begin(), own.end());
      writer.keep_targets();
      writer.close(source.data(), own_.keys(saved_->states(saved_targets)), false, {});
    };
    const auto add_sources = [&](Words saved_sources, const ReductionConfig& reduction) {
      recompute(owned(saved_sources), reduction, writer);
    };
    log.read_saved(in_, format, add_row, add_sources);
    writer.seal();
  }

 private:
  [[nodiscard]] bool is_whole() const { return part_.count == 1 && ranks_ == 1; }

  Words unpack(ByteSpan bytes) {
    pipeline_.workspace.halt.poll();
    in_.require(!bytes.empty() && bytes.size() % packing_.bytes() == 0);
    packing_.unpack(bytes, keys_);
    return keys_;
  }

  // A state that waits to be expanded but is not stored may lie in any part. If its new owner has no other
  // reason to read this part, the first rank that does takes it.
  [[nodiscard]] bool takes(const Word* state) const {
    if (owner_of(state, words_, part_.count) == part_.number) return owner_of(state, words_, ranks_) == rank_;
    return rank_ == std::uint64_t{part_.number} * ranks_ / part_.count;
  }

  Words owned(Words saved_keys) {
    if (is_whole()) return saved_keys;
    const Words states = saved_->states(saved_keys);
    states_.clear();
    for (std::size_t at = 0; at < states.size(); at += words_) {
      if (takes(&states[at])) states_.insert(states_.end(), &states[at], &states[at] + words_);
    }
    return own_.keys(states_);
  }

  // One process may leave out targets that are cheap to compute again. Ranks need them all.
  void recompute(Words sources, const ReductionConfig& reduction, ArcLog::Writer& writer) {
    if (sources.empty()) return;
    pipeline_.workspace.tuning.took("arcs of a checkpoint recomputed");
    if (!expander_) expander_.emplace(pipeline_.make_expander(false));
    const Word* source = sources.data();
    expander_->reducer->reduce(expander_->codec.states(sources), reduction, [&](const Reduced& reduced) {
      const Words keys = expander_->codec.keys(reduced.targets);
      std::size_t begin = 0;
      for (const Successors::Piece& piece : reduced.pieces) {
        const std::size_t end = piece.end * packing_.words();
        writer.add(keys.subspan(begin, end - begin), true);
        begin = end;
        if (!piece.last) continue;
        writer.keep_targets();
        writer.close(source, {}, true, {});
        source += packing_.words();
      }
    });
  }

  Pipeline& pipeline_;
  ArchiveReader& in_;
  PartNumber part_;
  unsigned rank_;
  unsigned ranks_;
  std::size_t words_;
  Packing packing_;
  std::unique_ptr<Dictionary> dictionary_;  // the part's own, unless it is the whole
  std::optional<Codec> saved_;
  Codec own_;
  std::optional<Expander> expander_;
  std::vector<Word> keys_;
  std::vector<Word> states_;
};

}  // namespace

void save_part(Pipeline& pipeline, ArchiveWriter& out) {
  if (pipeline.store.dictionary) pipeline.store.dictionary->save(out);
  pipeline.worklist.save(out);

  const Packing packing(pipeline.store.key_bits);
  std::vector<Word> keys;
  std::vector<std::byte> bytes;
  const auto write_keys = [&] {
    if (!keys.empty()) out.bytes(packing.pack(keys, bytes));
    keys.clear();
  };
  for (std::size_t shard = 0; shard < pipeline.store.set.shards(); ++shard) {
    pipeline.store.set.for_each(shard, [&](Words some, StateId /*first*/) {
      keys.insert(keys.end(), some.begin(), some.end());
      if (keys.size() * sizeof(Word) >= 4 * kPageBytes) write_keys();
    });
  }
  write_keys();
  out.bytes({});

  if (!pipeline.arcs) return;
  out.words(pipeline.initial);
  pipeline.arcs->save(out);
}

std::uint64_t restore_part(Pipeline& pipeline, ArchiveReader& in, std::uint64_t format, PartNumber part) {
  PartReader reader(pipeline, in, part);
  reader.read_worklist();
  const std::uint64_t stored = reader.read_states();
  if (pipeline.arcs) reader.read_arcs(*pipeline.arcs, format);
  return stored;
}

}  // namespace lockstep
