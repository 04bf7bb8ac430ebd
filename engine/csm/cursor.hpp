// A global state taken apart: its local states and its flags, and from those its moves and its labels.
//
// `Width` is OneWord if both the state and the flags fit in a word.
#pragma once

#include <optional>

#include "engine/csm/coverage.hpp"
#include "engine/csm/label_cache.hpp"
#include "engine/csm/tables.hpp"
#include "engine/model/system.hpp"

namespace lockstep::csm {

// One automaton as a cursor sees it.
struct Track {
  const Local* locals;
  Field field;
  std::uint32_t local = 0;
  std::atomic<bool>* met;
  std::atomic<std::uint32_t>* leapt;
  const Lane* lane;
};

template <class Width>
class Cursor {
 public:
  static constexpr bool kNarrow = std::is_same_v<Width, OneWord>;

  Cursor(const Tables& tables, Coverage& coverage, const Halt& halt)
      : tables_(tables), halt_(halt), label_cache_(tables) {
    if constexpr (!kNarrow) flag_words_ = tables.flag_words;
    for (std::size_t i = 0; i < tables.lanes.size(); ++i) {
      const Lane& lane = tables.lanes[i];
      tracks_.push_back(
          {lane.locals.data(), lane.field, 0, coverage.of(i).met.data(), coverage.of(i).leapt.data(), &lane});
    }
    forget();
    flags_.resize(flag_words_);
  }

  std::span<Track> tracks() { return tracks_; }

  static std::uint32_t word_of(const Track& track) { return kNarrow ? 0 : track.field.word; }

  static const Move& move_in(const Local& entry, const Word* flags) {
    return kNarrow ? entry.move(flags[0]) : entry.move(flags);
  }

  // Puts each automaton in turn into the local state that `local_of` gives.
  template <class LocalOf>
  void set(LocalOf local_of) {
    const Word* const sets = tables_.flag_sets.data();
    Word first = 0;
    for (std::size_t i = 1; i < flag_words_; ++i) flags_[i] = 0;
    for (Track& track : tracks()) {
      const std::uint32_t local = local_of(track);
      const Word* const flags = sets + track.locals[local].flags;
      track.local = local;
      first |= flags[0];
      FlagTable::raise_further(flags, flags_.data(), flag_words_);
    }
    flags_[0] = first;
  }

  void load(const Word* state) {
    set([&](const Track& track) {
      return static_cast<std::uint32_t>(state[word_of(track)] >> track.field.shift & track.field.mask);
    });
  }

  // For a caller that has the flags, and sets the local states that it asks about.
  void assume(const Word* flags) { copy_state(flags_.data(), flags, flag_words_); }

  [[nodiscard]] Width flag_words() const { return flag_words_; }

  void store(Word* state, Width words) const {
    Word first = 0;
    for (std::size_t i = 1; i < words; ++i) state[i] = 0;
    for (const Track& track : tracks_) {
      (word_of(track) == 0 ? first : state[track.field.word]) |= Word{track.local} << track.field.shift;
    }
    state[0] = first;
  }

  // The flags of this state, in a register if they fit.
  [[nodiscard]] auto flags() const {
    if constexpr (kNarrow) {
      return flags_[0];
    } else {
      return flags_.data();
    }
  }

  [[nodiscard]] bool flag(std::uint32_t number) const {
    return (flags_[number / 64] >> number % 64 & 1) != 0;
  }

  // The move of `track` from `local` under the flags of this state. It is still kConsult only for a choice
  // that the tables do not hold: see `leaf`. Valid until the next call.
  const Move& move(const Track& track, std::uint32_t local) {
    const Move& known = track.locals[local].move(flags());
    return known.target != Move::kConsult ? known : consult(track, local, known);
  }

  Decisions::NodeId leaf(const Track& track, std::uint32_t local) {
    const std::uint32_t shape = track.lane->shapes[local];
    if (roots_[shape] == 0) roots_[shape] = decisions_->node_for(tables_.shapes[shape]);
    Decisions::NodeId node = roots_[shape];
    while (!(*decisions_)[node].leaf()) node = decisions_->child(node, flag((*decisions_)[node].flag));
    return node;
  }

  Decisions& decisions() { return *decisions_; }

  // Call between states: it may forget all nodes.
  void tidy() {
    if (++tidy_calls_ % 64 == 0 && decisions_->bloated()) [[unlikely]]
      forget();
  }

  // Changes whenever the nodes are forgotten.
  [[nodiscard]] std::uint64_t generation() const { return generation_; }

  Labels labels() { return labels(flags_.data()); }

  Labels labels(const Word* flags) { return label_cache_.labels(flags); }

 private:
  [[gnu::noinline]] const Move& consult(const Track& track, std::uint32_t local, const Move& unknown) {
    const Decisions::Node& node = (*decisions_)[leaf(track, local)];
    if (node.arcs.size() != 1) return unknown;
    return consulted_ = track.lane->arcs[track.lane->first_arcs[local] + node.arcs[0]];
  }

  [[gnu::noinline]] void forget() {
    ++generation_;
    roots_.assign(tables_.shapes.size(), 0);
    decisions_.emplace(tables_.logic, tables_.wires, halt_);
  }

  const Tables& tables_;
  const Halt& halt_;
  Width flag_words_{};
  std::vector<Track> tracks_;
  std::vector<Word> flags_;

  std::optional<Decisions> decisions_;
  std::vector<Decisions::NodeId> roots_;  // by shape
  std::size_t tidy_calls_ = 0;
  std::uint64_t generation_ = 0;
  Move consulted_;

  LabelCache<Width> label_cache_;
};

}  // namespace lockstep::csm
