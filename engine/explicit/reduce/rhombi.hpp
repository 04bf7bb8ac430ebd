// Spares the arcs of a root that only repeat, a step later, what another of its arcs does.
//
//   root ──► bypassed
//     │         │
//     ▼         ▼
//   corner ──► later
//
// If the lower arc is invisible too, both ways to `later` have the same labels, up to repetition. So the root
// needs no arc to it. That is the usual case for a reset or an abort that may come at any tick of a timer.
//
// A corner is a target that the root keeps, or that was spared in turn. It lies exactly one step nearer to
// the root than `later`. So the path that stands in is as long as the one that is lost, and has its visible
// step no later. No step can be put off for ever that way.
#pragma once

#include "engine/explicit/reduce/reducer.hpp"

namespace lockstep {

// States, each with the number of the root that it descends from.
struct OwnedStates {
  std::vector<Word> states;
  std::vector<std::uint32_t> owners;

  void add(const Word* state, std::size_t words, std::uint32_t owner) {
    for (std::size_t i = 0; i < words; ++i) states.push_back(state[i]);
    owners.push_back(owner);
  }

  void clear() {
    states.clear();
    owners.clear();
  }
};

class Rhombi final : private Successors {
 public:
  explicit Rhombi(Stepper& stepper) : Successors(stepper.words(), stepper.ears()), stepper_(stepper) {}

  // Takes out of `later` the invisible successors of `corners`, and makes them the new corners. `later` is in
  // the order of its owners, of which there are `roots`.
  void spare(OwnedStates& corners, OwnedStates& later, std::size_t roots, Labels visible,
             SearchStatistics& statistics);

 private:
  static constexpr std::uint32_t kNoCorner = UINT32_MAX;

  void drain(std::span<Word> states, std::span<const Piece> pieces) override;

  Stepper& stepper_;
  const OwnedStates* later_ = nullptr;
  std::vector<std::uint32_t> starts_;  // by root, and one more: its states in `later_`
  OwnedStates corners_;                // those whose root has any
  std::size_t corner_ = 0;             // the one whose successors are arriving
  std::uint64_t arcs_ = 0;
  std::vector<std::uint32_t> matches_;  // by state of `later_`: a corner that leads to it
  std::vector<Labels> corner_labels_;
  std::vector<Labels> later_labels_;
};

}  // namespace lockstep
