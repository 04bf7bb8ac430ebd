// Turns a circuit, as a reader wrote it, into a machine with the same states and steps.
#pragma once

#include "engine/circuit/netlist/machine.hpp"
#include "engine/circuit/netlist/statistics.hpp"
#include "storage/halt.hpp"

namespace lockstep::circuit {

// Sorts the constraints into groups, and drops the faults that are proved impossible. Throws ModelFault if
// a start is at fault.
Machine analyse(const Circuit& circuit, Statistics& statistics, const Halt& halt);

}  // namespace lockstep::circuit
