// Properties that the user writes over a circuit's symbols, in SMV's CTL.
#pragma once

#include "engine/circuit/netlist/circuit.hpp"
#include "frontend/aiger/netlist.hpp"

namespace lockstep::aiger {

// A name is a symbol, one of the words of a symbol, or a position such as `l3`. Throws InputError.
std::vector<circuit::Specification> read_formulas(const std::vector<std::string>& texts, const File& file,
                                                  const Netlist& netlist, circuit::Circuit& circuit);

}  // namespace lockstep::aiger
