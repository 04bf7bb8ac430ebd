// The value of a port as a user types it, which is less strict than the way that traces write it.
#pragma once

#include "engine/circuit/netlist/ports.hpp"

namespace lockstep::circuit {

// A Boolean is as for `truth_named`. A word is a number such as `200`, `-3`, `0xc8` or `0b101`, or a constant
// of SMV or Verilog such as `0ud8_200` or `8'hc8`. Nothing if `text` is no value that the bits can hold.
std::optional<PortBits> typed_value(const Port& port, std::string_view text);

}  // namespace lockstep::circuit
