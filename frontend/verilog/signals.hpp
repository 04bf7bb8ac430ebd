// The names of a design, as formulas use them and as traces show them.
#pragma once

#include <map>

#include "engine/circuit/netlist/circuit.hpp"
#include "frontend/verilog/netlist.hpp"

namespace lockstep::verilog {

class SignalTable {
 public:
  // `netlist` is compact, and outlives this.
  explicit SignalTable(const Netlist& netlist);

  // For reading expressions. It refers to this table, which notes the wires that they name.
  smv::Signals signals();

  // Those that are worth showing beside the state and the inputs.
  [[nodiscard]] std::vector<circuit::Shown> defines() const;

 private:
  [[nodiscard]] std::string why_not(std::string_view name) const;

  const Netlist& netlist_;
  std::map<std::string_view, std::size_t> wires_;
  std::map<std::string_view, const Variable*> variables_;
  std::vector<bool> named_;  // by wire
};

circuit::Port port_of(std::string name, const Bits& bits, bool is_signed);

// Formulas are in SMV's syntax. This respells Verilog's `==`, `&&`, `||` and constants such as `4'hf`.
std::string respelled(std::string_view text);

}  // namespace lockstep::verilog
