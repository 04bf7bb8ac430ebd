// An LTL formula as a few more latches and constraints, linear in its size.
//
// Each subformula gets a literal that may be true only where the subformula is. What it needs of the next
// position is guessed by an input and kept in a latch, and a constraint holds the next step to that promise.
// What it needs of the position before is simply kept in a latch.
#pragma once

#include "engine/model/gate_system.hpp"

namespace lockstep::symbolic {

// Afterwards the paths of `gates` on which each literal of the result is true infinitely often are those that
// satisfy `formula`. There is at least one such literal, and they read only latches.
Literals add_tableau(GateSystem& gates, const Formula& formula);

}  // namespace lockstep::symbolic
