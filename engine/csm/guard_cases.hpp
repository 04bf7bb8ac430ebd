// The cases of each list of guards, numbered so that many states can look theirs up at once.
//
// A guard that reads many signals mostly asks few questions of them. Its *conditions* are its largest parts
// that read no input. One tape computes all conditions from the flags, and their values are the number of a
// *case*. States in the same case leave the same guards over the inputs, and so have the same arcs.
#pragma once

#include <optional>

#include "engine/csm/flags.hpp"
#include "engine/logic/tape.hpp"

namespace lockstep::csm {

struct GuardCases {
  // Of a list with too many conditions. States in this case have nothing in common.
  static constexpr std::uint32_t kUnnumbered = 0;

  // Where the conditions of one list lie in a result of the tape.
  struct Place {
    std::uint32_t first_case = kUnnumbered;
    std::uint8_t word = 0;
    std::uint8_t shift = 0;
    std::uint16_t mask = 0;

    [[nodiscard]] std::uint32_t case_in(const Word* conditions) const {
      return first_case + static_cast<std::uint32_t>(conditions[word] >> shift & mask);
    }
  };

  Tape tape;                  // from flags to conditions
  std::vector<Place> places;  // by list
  std::uint32_t count = 1;
};

// Numbers the cases of the `wanted` lists. Nothing if that would take too long, now or for each state.
std::optional<GuardCases> number_cases(const FlagTable& table, std::span<const Literals> lists,
                                       const std::vector<bool>& wanted, const Halt& halt);

}  // namespace lockstep::csm
