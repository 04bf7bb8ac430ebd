// Takes a forced invisible run in a few moves, however long its timers are.
//
// While no flag changes the automata do not influence each other, and each one is in one of three cases. It
// sits on an ear; or it counts through local states by a fixed stride, for a `reach` known from the tables;
// or it circles a short orbit, as a poller does. So the state after the least reach is found by arithmetic.
// Cost: one move for each change of flags, not for each step.
#pragma once

#include "engine/csm/orbit.hpp"

namespace lockstep::csm {

// Adds a move to `run`, and returns whether another may follow. Only its last step can be `visible`, and is
// then not taken.
inline bool count_move(Run& run, std::uint32_t steps, bool visible, unsigned most_moves) {
  constexpr std::uint32_t kMostSteps = 1U << 30;
  ++run.moves;
  run.steps += steps - (visible ? 1 : 0);
  run.open = !visible && (run.moves == most_moves || run.steps > kMostSteps);
  return !visible && !run.open;
}

template <class Width>
class Leaper {
 public:
  Leaper(Cursor<Width>& cursor, const Tables& tables, Width words, Ears ears)
      : cursor_(cursor),
        tables_(tables),
        words_(words),
        ears_(ears),
        legs_(tables.lanes.size()),
        orbits_(tables.lanes.size()) {}

  // Goes on with `run`, which has brought `state` this far, until it has `most_moves`.
  void advance(Word* state, Visibility visibility, unsigned most_moves, Run& run) {
    const Labels watched = visibility.visible | visibility.pinned;
    cursor_.tidy();
    cursor_.load(state);
    std::uint32_t steps = plan(visibility);
    if (steps == 0) return;
    const Labels labels = cursor_.labels();
    if ((labels & visibility.pinned) != 0) return;

    for (; steps != 0; steps = plan(visibility)) {
      land(steps);
      const bool visible = ((cursor_.labels() ^ labels) & watched) != 0;
      if (visible) land(steps - 1);
      if (!count_move(run, steps, visible, most_moves)) break;
    }
    cursor_.store(state, words_);
  }

 private:
  // One automaton's part in a move.
  struct Leg {
    std::uint32_t from = 0;
    std::uint32_t stride = 0;
    std::uint32_t reach = 0;
    std::uint32_t arc = 0;
    Orbit* orbit = nullptr;  // if it takes the place of the stride

    void start(std::uint32_t local, const Move& move) {
      *this = {local, move.target - local, move.reach, move.arc, nullptr};
    }
  };

  // How many steps can be taken at once; none if the state has a choice or is terminal.
  std::uint32_t plan(const Visibility& visibility) {
    const std::span<Track> tracks = cursor_.tracks();
    Leg* const legs = legs_.data();
    const auto flags = cursor_.flags();
    std::uint32_t least = Move::kEar;    // of all reaches
    std::uint32_t counted = Move::kEar;  // of those that no orbit can extend
    for (std::size_t i = 0; i < tracks.size(); ++i) {
      const std::uint32_t local = tracks[i].local;
      const Local& entry = tracks[i].locals[local];
      const Move* move = &entry.move(flags);
      if (move->reach == Move::kChoice) {
        move = &cursor_.move(tracks[i], local);
        if (move->reach == Move::kChoice)
          return least == Move::kEar && !visibility.ears ? plan_departure(i) : 0;
      }
      const std::uint32_t circling =
          entry.circles & static_cast<std::uint32_t>(move->reach <= Orbit::kLongest);
      least = std::min(least, move->reach);
      counted = std::min(counted, move->reach | (0U - circling));
      legs[i].start(local, *move);
    }
    if (counted == least || counted == Move::kEar) return least == Move::kEar ? 0 : least;
    for (std::size_t i = 0; i < tracks.size(); ++i) {
      if (legs[i].reach >= counted) continue;
      legs[i].orbit = &orbit_of(i);
      counted = std::min(counted, legs[i].orbit->reach());
    }
    return counted;
  }

  // A state has one successor, despite a choice, if the alternative is an ear that gets dropped.
  std::uint32_t plan_departure(std::size_t chooser) {
    const std::span<Track> tracks = cursor_.tracks();
    const std::uint32_t local = tracks[chooser].local;
    const std::uint32_t place = cursor_.move(tracks[chooser], local).target;
    if (ears_ == Ears::keep || place == Move::kConsult) return 0;
    const std::uint32_t* const choice = &tables_.choices[place];
    if (choice[0] != 2 || (choice[1] != local && choice[2] != local)) return 0;
    for (std::size_t i = chooser + 1; i < tracks.size(); ++i) {
      const Move& move = cursor_.move(tracks[i], tracks[i].local);
      if (move.reach != Move::kEar) return 0;
      legs_[i].start(tracks[i].local, move);
    }
    const Lane& lane = *tracks[chooser].lane;
    const std::uint32_t target = choice[1] == local ? choice[2] : choice[1];
    std::uint32_t arc = lane.first_arcs[local];
    while (lane.arcs[arc].target != target) ++arc;
    legs_[chooser].start(local, lane.arcs[arc]);
    return 1;
  }

  Orbit& orbit_of(std::size_t number) {
    constexpr int kCacheBits = 6;
    const Track& track = cursor_.tracks()[number];
    std::vector<Orbit>& cache = orbits_[number];
    std::size_t slot = 0;
    if constexpr (Cursor<Width>::kNarrow)
      slot = (cursor_.flags() * XXH_PRIME64_1 + track.local) * XXH_PRIME64_2 >> (64 - kCacheBits);
    if (cache.empty()) cache.resize(Cursor<Width>::kNarrow ? 1U << kCacheBits : 1);
    if (!cache[slot].starts_at(track, cursor_)) cache[slot].follow(track, cursor_);
    return cache[slot];
  }

  // Puts the cursor on the state after `steps` of the plan.
  void land(std::uint32_t steps) {
    const Leg* leg = legs_.data();
    cursor_.set([&](const Track& track) {
      const Leg& own = *leg++;
      if (own.orbit != nullptr) return own.orbit->after(steps);
      Coverage::Marks::leap(track.leapt, own.arc, steps);
      return own.from + steps * own.stride;
    });
  }

  Cursor<Width>& cursor_;
  const Tables& tables_;
  Width words_;
  Ears ears_;
  std::vector<Leg> legs_;
  std::vector<std::vector<Orbit>> orbits_;  // by automaton: those seen lately
};

}  // namespace lockstep::csm
