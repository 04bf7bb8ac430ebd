// The forced moves of many one-word states, found one automaton at a time.
//
// With the loops this way round, an automaton's constants stay in registers and no branch depends on a state.
#pragma once

#include "engine/csm/cursor.hpp"

namespace lockstep::csm {

struct Columns {
  static constexpr std::size_t kStates = 128;
  static constexpr std::size_t kMostTracks = 64;

  std::array<Word, kStates> flags{};
  std::array<Word, kStates> forced{};     // the next local states of the automata with a forced move
  std::array<Word, kStates> undecided{};  // a bit for each of the others, the last automaton lowest

  // Only those of the flags that the labels read are right afterwards, unless `all`.
  void gather_flags(Words states, std::span<const Track> tracks, const Tables& tables, bool all) {
    const Word* const sets = tables.flag_sets.data();
    std::fill_n(flags.begin(), states.size(), 0);
    for (const Track track : tracks) {
      if (!(all ? track.lane->flagged : track.lane->labelled)) continue;
      for (std::size_t i = 0; i < states.size(); ++i) {
        flags[i] |= sets[track.locals[states[i] >> track.field.shift & track.field.mask].flags];
      }
    }
  }

  // Leaves `forced` zero just for the states in which no automaton is forced to move on.
  void find_movers(Words states, std::span<const Track> tracks) {
    std::fill_n(forced.begin(), states.size(), 0);
    for (const Track track : tracks) {
      for (std::size_t i = 0; i < states.size(); ++i) {
        const std::uint32_t reach =
            track.locals[states[i] >> track.field.shift & track.field.mask].move(flags[i]).reach;
        forced[i] |= reach != Move::kChoice && reach != Move::kEar ? 1 : 0;
      }
    }
  }

  // Also marks the local states as met.
  void find_moves(Words states, std::span<const Track> tracks) {
    std::fill_n(forced.begin(), states.size(), 0);
    std::fill_n(undecided.begin(), states.size(), 0);
    for (const Track track : tracks) {
      for (std::size_t i = 0; i < states.size(); ++i) {
        const Word local = states[i] >> track.field.shift & track.field.mask;
        Coverage::Marks::meet(track.met, static_cast<std::uint32_t>(local));
        const Move& move = track.locals[local].move(flags[i]);
        const Word open = move.reach == Move::kChoice ? 1 : 0;
        forced[i] |= (move.target & (open - 1)) << track.field.shift;
        undecided[i] = 2 * undecided[i] + open;
      }
    }
  }
};

}  // namespace lockstep::csm
