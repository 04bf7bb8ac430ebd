// The flags and the moves of many states, found one automaton at a time.
//
// With the loops this way round, an automaton's constants stay in registers and no branch depends on a state.
// An automaton that the tables do not decide looks up the case of its guards, whose answer is remembered.
#pragma once

#include "engine/csm/cursor.hpp"
#include "engine/logic/simulator.hpp"
#include "engine/tuning.hpp"

namespace lockstep::csm {

inline constexpr std::size_t kColumnStates = 128;

inline bool fits_columns(const Tables& tables) {
  return tables.lanes.size() <= 64 && tables.flag_words <= FlagTable::kMostDenseWords;
}

// Whether the tape of the conditions costs less than the decision diagrams would, for so many states.
inline bool cases_pay(const Tables& tables, std::size_t states) {
  return tables.cases && states * threshold::kNodesPerConsultation >= tables.cases->tape.nodes();
}

// Only for tables that fit. `Width` is as for the cursor, whose flags and nodes these calls may change.
template <class Width>
class Columns {
 public:
  Columns(Cursor<Width>& cursor, const Tables& tables, Width words)
      : cursor_(cursor), tables_(tables), words_(words), flag_words_(cursor.flag_words()) {}

  // At most kColumnStates states, which stay where they are. Only the flags that labels read are right.
  void load_for_labels(Words states) { gather_flags(states, &Lane::labelled); }

  void load(Words states) {
    gather_flags(states, &Lane::flagged);
    by_cases_ = cases_pay(tables_, size_);
    if (!by_cases_) return;
    const GuardCases& cases = *tables_.cases;
    arcs_.resize(cases.count, kUnknown);
    conditions_.resize(kColumnStates * cases.tape.result_words());
    simulator_.evaluate(cases.tape, Words(flags_).first(size_ * flag_words_), conditions_.data());
  }

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] const Word* flags(std::size_t state) const { return &flags_[state * flag_words_]; }

  // The entry of the tables for `track`, which is in `local`.
  [[nodiscard]] const Move& listed_move(const Track& track, std::uint32_t local, std::size_t state) const {
    return Cursor<Width>::move_in(track.locals[local], flags(state));
  }

  // Calls `visit(state, local, move)` for each state, and marks the local states as met. If the cases pay, a
  // move is a choice only where several arcs are possible. The target of a choice means nothing.
  template <class Visit>
  void for_each_move(const Track track, Visit visit) {
    if (!by_cases_ || !track.lane->consults) {
      const Word* const flags = flags_.data();
      const Width flag_words = flag_words_;
      return for_each_local(track, [&](std::size_t state, std::uint32_t local) {
        Coverage::Marks::meet(track.met, local);
        visit(state, local, Cursor<Width>::move_in(track.locals[local], flags + state * flag_words));
      });
    }
    const GuardCases::Place* const places = tables_.cases->places.data();
    const Word* const conditions = conditions_.data();
    const std::size_t condition_words = tables_.cases->tape.result_words();
    const std::uint32_t* const shapes = track.lane->shapes.data();
    const std::uint32_t* const first_arcs = track.lane->first_arcs.data();
    const std::uint32_t* const targets = track.lane->arcs.targets.data();
    const std::uint32_t* const reaches = track.lane->arcs.reaches.data();
    const std::uint32_t* const arcs = arcs_.data();
    for_each_local(track, [&](std::size_t state, std::uint32_t local) {
      Coverage::Marks::meet(track.met, local);
      std::uint32_t only = arcs[places[shapes[local]].case_in(conditions + state * condition_words)];
      if (only == kUnknown) [[unlikely]]
        only = find_only_arc(track, local, state);
      const std::uint32_t forced = only == kSeveral ? 0 : UINT32_MAX;
      const std::uint32_t arc = first_arcs[local] + (only & forced);
      visit(state, local, Move{targets[arc], reaches[arc] & forced, arc});
    });
  }

  // As Cursor::leaf.
  Decisions::NodeId leaf(const Track& track, std::uint32_t local, std::size_t state) {
    const std::uint32_t number = case_of(track, local, state);
    if (number == GuardCases::kUnnumbered) return walk_to_leaf(track, local, state);
    if (std::exchange(generation_, cursor_.generation()) != cursor_.generation())
      leaves_.assign(tables_.cases->count, 0);
    if (leaves_[number] == 0) leaves_[number] = walk_to_leaf(track, local, state);
    return leaves_[number];
  }

 private:
  static constexpr std::uint32_t kUnknown = UINT32_MAX;
  static constexpr std::uint32_t kSeveral = UINT32_MAX - 1;

  template <class Visit>
  void for_each_local(const Track& track, Visit visit) const {
    const Field field = track.field;
    const Word* const words = states_ + Cursor<Width>::word_of(track);
    const Width width = words_;
    for (std::size_t state = 0, size = size_; state < size; ++state)
      visit(state, static_cast<std::uint32_t>(words[state * width] >> field.shift & field.mask));
  }

  void gather_flags(Words states, bool Lane::*matters) {
    states_ = states.data();
    size_ = states.size() / words_;
    flags_.resize(kColumnStates * flag_words_);
    const Word* const sets = tables_.flag_sets.data();
    Word* const flags = flags_.data();
    const Width flag_words = flag_words_;
    std::fill_n(flags, size_ * flag_words, 0);
    for (const Track track : cursor_.tracks()) {
      if (!(track.lane->*matters)) continue;
      for_each_local(track, [&](std::size_t state, std::uint32_t local) {
        const Word* const set = sets + track.locals[local].flags;
        flags[state * flag_words] |= set[0];
        for (std::size_t i = 1; i < flag_words; ++i) flags[state * flag_words + i] |= set[i];
      });
    }
  }

  [[nodiscard]] std::uint32_t case_of(const Track& track, std::uint32_t local, std::size_t state) const {
    if (!by_cases_) return GuardCases::kUnnumbered;
    const GuardCases& cases = *tables_.cases;
    return cases.places[track.lane->shapes[local]].case_in(&conditions_[state * cases.tape.result_words()]);
  }

  Decisions::NodeId walk_to_leaf(const Track& track, std::uint32_t local, std::size_t state) {
    cursor_.assume(flags(state));
    return cursor_.leaf(track, local);
  }

  [[gnu::noinline]] std::uint32_t find_only_arc(const Track& track, std::uint32_t local, std::size_t state) {
    cursor_.tidy();
    const Decisions::NodeId found = walk_to_leaf(track, local, state);
    const std::vector<std::uint32_t>& possible = cursor_.decisions()[found].arcs;
    const std::uint32_t only = possible.size() == 1 ? possible[0] : kSeveral;
    if (const std::uint32_t number = case_of(track, local, state); number != GuardCases::kUnnumbered)
      arcs_[number] = only;
    return only;
  }

  Cursor<Width>& cursor_;
  const Tables& tables_;
  Width words_;
  Width flag_words_;

  const Word* states_ = nullptr;
  std::size_t size_ = 0;
  std::vector<Word> flags_;
  bool by_cases_ = false;
  std::vector<Word> conditions_;
  Simulator simulator_;

  // By case.
  std::vector<std::uint32_t> arcs_;        // the one that is possible, among those of its local state
  std::vector<Decisions::NodeId> leaves_;  // 0 until needed
  std::uint64_t generation_ = 0;           // of the cursor, to which `leaves_` belong
};

}  // namespace lockstep::csm
