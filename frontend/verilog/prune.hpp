// Leaves of a netlist what its checks, its outputs and its declared registers depend on.
//
// What is left does not depend on the formulas of a run, so a saved trace can be replayed without them.
#pragma once

#include "frontend/verilog/netlist.hpp"
#include "frontend/verilog/sources.hpp"

namespace lockstep::verilog {

// A variable that is left out becomes an obstacle, and one that never changes a constant. Returns warnings
// about free values that may be mistakes. Throws InputError if what is left reads an obstacle.
std::vector<Warning> prune(Netlist& netlist, const Sources& sources, const Halt& halt);

// Gives each wire that reads an obstacle its message, and keeps only the gates that are still read.
void compact(Netlist& netlist, const Halt& halt);

}  // namespace lockstep::verilog
