// Follows forced invisible runs to their ends, many in step.
//
// A state whose only successor has the same labels is stuttering-bisimilar to it, so the run's last state
// stands for all of them. A long run also stops at a sample of states, picked by hash, where runs that have
// merged meet. A run that closes on itself stops at its least state, which then has a loop. The end depends
// on the state alone.
//
// Where many runs merge, the first states of each are remembered with its end. Typically each level of the
// search enters a run a little further on than the last. So whoever first finds a state also remembers the
// next one, and the table needs little more than one entry for each run that is in hand.
#pragma once

#include "engine/explicit/reduce/reducer.hpp"
#include "engine/explicit/reduce/run_ends.hpp"

namespace lockstep {

class RunFollower {
 public:
  // The work is counted in `owner`.
  RunFollower(Stepper& stepper, Reducer& owner, const Halt& halt)
      : stepper_(stepper), owner_(owner), halt_(halt), found_(stepper.words()) {}

  // Moves each state to the end of its run, and returns whether any moved. `ends` may be null, and changes no
  // result. All its entries were made under the same `reduction`.
  bool follow(std::span<Word> states, const ReductionConfig& reduction, RunEnds* ends);

  // By state of the last call: whether it moved.
  [[nodiscard]] const std::uint8_t* moved() const { return progress_.data(); }

 private:
  static constexpr std::size_t kRememberedMoves = 3;  // at the start of each walk
  static constexpr std::uint8_t kMoved = 1;
  static constexpr std::uint8_t kEndFound = 2;

  template <class Width>
  std::size_t take_round(std::span<Word> states, std::size_t active, std::size_t round, Width width);
  template <class Width>
  std::size_t look_up(std::span<Word> states, Width width);
  void advance(std::span<Word> states, Run* out);
  void move_to_least(Word* on_cycle);

  Stepper& stepper_;
  Reducer& owner_;
  const Halt& halt_;
  const ReductionConfig* reduction_ = nullptr;
  RunEnds* ends_ = nullptr;

  // By state. Its place is its number.
  std::vector<std::uint8_t> progress_;
  std::vector<Word> marks_;

  // By walker.
  std::vector<Word> walkers_;
  std::vector<std::uint32_t> places_;
  std::vector<Run> runs_;

  // The states to be remembered once the ends are known.
  std::vector<Word> passed_;
  std::vector<std::uint32_t> passed_places_;
  State found_;
};

}  // namespace lockstep
