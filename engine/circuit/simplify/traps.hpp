// Finds latch values that, once taken, are kept for ever and rule a goal out.
//
// Circuits that were translated from a relation have such a latch, which says that a step was illegal. Nearly
// all their states lie behind it, and a search for the goal need not visit any.
#pragma once

#include "engine/circuit/netlist/machine.hpp"

namespace lockstep::circuit {

// Literals over latches and inputs. After a step in which one of them is false, `goal` is never true again.
Literals trap_avoidance(const Aig& logic, const Machine& machine, Literal goal, const Halt& halt);

}  // namespace lockstep::circuit
