// From Yosys's modules to one netlist.
#pragma once

#include "frontend/verilog/netlist.hpp"
#include "frontend/verilog/yosys.hpp"

namespace lockstep::verilog {

// A net without a driver becomes a free variable. A loop, or a net with several drivers, becomes an obstacle.
// Throws InputError, rtlil::Malformed or Halted.
Netlist elaborate(const Translation& translation, const Sources& sources, const Halt& halt);

}  // namespace lockstep::verilog
