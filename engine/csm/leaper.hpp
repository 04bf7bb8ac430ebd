// Takes a forced invisible run in a few moves, however long its timers are.
//
// While no flag changes the automata do not influence each other, and each one is in one of three cases. It
// sits on an ear; or it counts through local states by a fixed stride, for a `reach` known from the tables;
// or it circles a short orbit, as a poller does. So the state after the least reach is found by arithmetic.
// Cost: one move for each change of flags, not for each step.
#pragma once

#include "engine/csm/cursor.hpp"

namespace lockstep::csm {

template <class Width>
class Leaper {
 public:
  Leaper(Cursor<Width>& cursor, const Tables& tables, Width words, Ears ears)
      : cursor_(cursor),
        tables_(tables),
        words_(words),
        ears_(ears),
        next_(words),
        moves_(tables.lanes.size()) {}

  Run advance(Word* state, Visibility visibility) {
    constexpr int kMostMoves = 16;
    constexpr std::uint32_t kMostSteps = 1U << 30;
    cursor_.tidy();
    cursor_.load(state);
    const Labels labels = cursor_.labels();
    if ((labels & visibility.pinned) != 0) return {};
    Run run;
    for (int moves = 0; moves < kMostMoves && run.steps < kMostSteps; ++moves) {
      const std::uint32_t steps = plan();
      if (steps == 0) return run;
      land(steps);
      cursor_.load(next_.data());
      const Labels changed = cursor_.labels() ^ labels;
      if ((changed & (visibility.visible | visibility.pinned)) != 0) {
        if (steps == 1) return run;
        cursor_.load(state);
        land(steps - 1);
        copy_state(state, next_.data(), words_);
        return {run.steps + steps - 1, false};
      }
      copy_state(state, next_.data(), words_);
      run.steps += steps;
    }
    return {run.steps, true};
  }

 private:
  // The local states that an automaton passes, while they keep its flags, up to a repeat or a limit.
  struct Orbit {
    static constexpr std::uint32_t kLongest = 64;

    std::size_t track = 0;
    std::uint32_t length = 0;
    std::uint32_t period = 0;  // of its end; 0 if it does not repeat
    std::array<std::uint32_t, kLongest + 1> locals{};

    [[nodiscard]] std::uint32_t after(std::uint32_t steps) const {
      if (steps <= length) return locals[steps];
      return period == 1 ? locals[length] : locals[steps % period];
    }
  };

  // How many steps can be taken at once; none if the state has a choice or is terminal.
  std::uint32_t plan() {
    const std::span<Track> tracks = cursor_.tracks();
    std::uint32_t least = Move::kEar;    // of all reaches
    std::uint32_t counted = Move::kEar;  // of those that no orbit can extend
    orbit_count_ = 0;
    for (std::size_t i = 0; i < tracks.size(); ++i) {
      const Track& track = tracks[i];
      const Move& move = cursor_.move(track, track.local);
      if (move.reach == Move::kChoice) return least == Move::kEar ? plan_departure(i) : 0;
      moves_[i] = move;
      least = std::min(least, move.reach);
      counted = std::min(counted, circling(track, move) ? Move::kEar : move.reach);
    }
    if (least == Move::kEar) return 0;
    if (counted == least || counted == Move::kEar) return least;
    for (std::size_t i = 0; i < tracks.size(); ++i) {
      if (moves_[i].reach >= counted) continue;
      if (orbits_.size() == orbit_count_) orbits_.emplace_back();
      counted = follow(orbits_[orbit_count_++], i, counted);
    }
    return counted;
  }

  static bool circling(const Track& track, const Move& move) {
    return (track.locals[track.local].circles & static_cast<unsigned>(move.reach <= Orbit::kLongest)) != 0;
  }

  // A state has one successor, despite a choice, if the alternative is an ear that gets dropped.
  std::uint32_t plan_departure(std::size_t chooser) {
    const std::span<Track> tracks = cursor_.tracks();
    const std::uint32_t local = tracks[chooser].local;
    const std::uint32_t place = cursor_.move(tracks[chooser], local).target;
    if (ears_ == Ears::keep || place == Move::kConsult) return 0;
    const std::uint32_t* const choice = &tables_.choices[place];
    if (choice[0] != 2 || (choice[1] != local && choice[2] != local)) return 0;
    moves_[chooser] = {choice[1] == local ? choice[2] : choice[1], 1, 0};
    for (std::size_t i = chooser + 1; i < tracks.size(); ++i) {
      moves_[i] = cursor_.move(tracks[i], tracks[i].local);
      if (moves_[i].reach != Move::kEar) return 0;
    }
    return 1;
  }

  // Returns how many of `wanted` steps the orbit can account for.
  std::uint32_t follow(Orbit& orbit, std::size_t number, std::uint32_t wanted) {
    const Track& track = cursor_.tracks()[number];
    orbit.track = number;
    orbit.period = 0;
    orbit.locals[0] = track.local;
    std::uint32_t local = moves_[number].target;
    for (orbit.length = 1;; ++orbit.length) {
      orbit.locals[orbit.length] = local;
      if (local == track.local) {
        orbit.period = orbit.length;
        return wanted;
      }
      const bool quiet = track.locals[local].flags == track.locals[track.local].flags;
      if (!quiet || orbit.length == std::min(wanted, Orbit::kLongest)) return orbit.length;
      const Move& move = cursor_.move(track, local);
      if (move.reach == Move::kChoice) return orbit.length;
      if (move.reach == Move::kEar) {
        orbit.period = 1;
        return wanted;
      }
      local = move.target;
    }
  }

  // Puts the state after `steps` of the plan in `next_`, and marks the local states left behind as met.
  void land(std::uint32_t steps) {
    const std::span<Track> tracks = cursor_.tracks();
    Word first = 0;
    for (std::size_t i = 1; i < words_; ++i) next_[i] = 0;
    const Orbit* orbit = orbits_.data();
    const Orbit* const last_orbit = orbit + orbit_count_;
    for (std::size_t i = 0; i < tracks.size(); ++i) {
      const Track& track = tracks[i];
      Coverage::Marks::meet(track.met, track.local);
      Word local = track.local + steps * (moves_[i].target - track.local);
      if (orbit != last_orbit && orbit->track == i) {
        local = orbit->after(steps);
        for (std::uint32_t k = 1; k < std::min(steps, orbit->length + 1); ++k)
          track.marks->meet(orbit->locals[k]);
        ++orbit;
      } else if (steps > 1) {
        track.marks->leap(moves_[i].arc, steps);
      }
      (Cursor<Width>::word_of(track) == 0 ? first : next_[track.field.word]) |= local << track.field.shift;
    }
    next_[0] = first;
  }

  Cursor<Width>& cursor_;
  const Tables& tables_;
  Width words_;
  Ears ears_;
  State next_;
  std::vector<Move> moves_;
  std::vector<Orbit> orbits_;
  std::size_t orbit_count_ = 0;
};

}  // namespace lockstep::csm
