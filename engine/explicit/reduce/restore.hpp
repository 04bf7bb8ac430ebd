// Puts the skipped states back into a path of a reduced graph.
//
// For each reduced arc it searches the full model breadth-first, through the states that the rule could have
// skipped there and no others. So each state that it inserts satisfies the same formulas as a neighbour.
#pragma once

#include "engine/explicit/reduce/census.hpp"
#include "engine/explicit/reduce/reducer.hpp"

namespace lockstep {

// `bypassed` are the kinds of invisible state that may have been, beside chains. `places` gets the index in
// the result of each state of `reduced`. Throws std::logic_error if an arc has no path behind it.
Path restore_skipped(const Path& reduced, Stepper& stepper, Rule rule, const ReductionConfig& reduction,
                     const JoinKinds& bypassed, const Meter& meter, const Halt& halt,
                     std::vector<std::size_t>& places);

}  // namespace lockstep
