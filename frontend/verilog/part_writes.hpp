// Refuses the writes to a part of a memory's word that Yosys 0.23 gets wrong.
//
// In `mem[i][3:0] <= a + b` it adds in the width of the operands, and only then fills up with zeros. Verilog
// widens the operands first, and so keeps the carry.
#pragma once

#include "frontend/verilog/rtlil.hpp"
#include "frontend/verilog/sources.hpp"

namespace lockstep::verilog {

// Throws InputError at the first.
void refuse_narrow_part_writes(const rtlil::Modules& modules, const Sources& sources);

}  // namespace lockstep::verilog
