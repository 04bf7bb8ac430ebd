// Smaller machines that are bisimilar to a given one, and have its faults.
#pragma once

#include "engine/circuit/netlist/machine.hpp"
#include "engine/logic/rewriter.hpp"
#include "engine/logic/structure.hpp"

namespace lockstep::circuit {

// Leaves out the latches that are constant, copy another, or are a function of others in every reachable
// state. `merged` must be fresh, and afterwards restates any literal without them. The latches of `kept`
// neither go nor stand for others.
Machine merge_latches(Aig& logic, Machine machine, const NodeSet& kept, Rewriter& merged, const Halt& halt);

}  // namespace lockstep::circuit
