// Turns a circuit, as a reader wrote it, into a machine with the same states and steps.
#pragma once

#include "engine/circuit/machine.hpp"
#include "engine/circuit/structure.hpp"

namespace lockstep::circuit {

// Removes the inputs that a step constraint equates with an expression, which turns most relations back
// into functions. Also gives `start` inputs of its own. Returns the substitution, for the claims.
Rewriter define_inputs(Circuit& circuit);

// Sorts the constraints into rules, and drops the faults that are proved impossible. Throws ModelFault if
// a start is at fault.
Machine analyse(const Circuit& circuit, const Halt& halt);

}  // namespace lockstep::circuit
