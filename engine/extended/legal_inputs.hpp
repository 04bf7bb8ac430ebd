// Replaces the step constraints of a circuit by a substitution of its inputs.
//
// If some fixed values meet a group of constraints in every state, then inputs that break the group can be
// read as those values. All inputs are then allowed, and the steps are exactly the same.
#pragma once

#include "engine/circuit/netlist/circuit.hpp"
#include "engine/logic/rewriter.hpp"

namespace lockstep::extended {

// Puts the substitution into `legal`, which rewrites `logic`, a copy of the circuit's. False if some group
// has no such values.
bool substitute_legal_inputs(const circuit::Circuit& circuit, Aig& logic, Rewriter& legal, const Halt& halt);

}  // namespace lockstep::extended
