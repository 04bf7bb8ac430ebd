// The values of ports as text. Words are written as NuSMV writes them: `0ud8_200`, `-0sd8_3`.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "engine/circuit/netlist/circuit.hpp"

namespace lockstep::circuit {

// Lowest first, one for each bit of the port.
using PortBits = std::vector<bool>;

inline bool is_flag(const Port& port) {
  return port.type == Port::Type::boolean || port.type == Port::Type::bit;
}

std::string value_text(const Port& port, const PortBits& bits);

// The inverse of `value_text`; nothing if `text` is not a value of the port.
std::optional<PortBits> value_bits(const Port& port, std::string_view text);

}  // namespace lockstep::circuit
