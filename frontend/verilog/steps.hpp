// Decides what a step of a design is, and gives each stored bit its next value.
//
// If every block waits for the same edge of one input, and nothing else reads that input, a step is a cycle
// of that clock. Otherwise the inputs that clocks depend on are part of the state, and a step is a moment at
// which any of them may change. The blocks then run as in a simulator: those whose clocks have risen write
// together, which may make further clocks rise, and so on until none does.
#pragma once

#include "frontend/verilog/netlist.hpp"
#include "frontend/verilog/sources.hpp"

namespace lockstep::verilog {

// Uses up the blocks and the samples. Returns a warning if a step is not a cycle.
// Throws InputError if the clocks may never come to rest.
std::vector<Warning> define_steps(Netlist& netlist, const Sources& sources, const Halt& halt);

}  // namespace lockstep::verilog
