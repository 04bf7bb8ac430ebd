// Formulas and watches that the user writes over a circuit's symbols, in SMV's syntax.
#pragma once

#include "engine/circuit/netlist/circuit.hpp"
#include "frontend/aiger/netlist.hpp"
#include "frontend/source/read_options.hpp"

namespace lockstep::aiger {

// Returns the formulas of `options`, and adds its watches to `circuit`.
// A name is a symbol, one of the words of a symbol, or a position such as `l3`. Throws InputError.
std::vector<circuit::Specification> read_expressions(const ReadOptions& options, const File& file,
                                                     const Netlist& netlist, circuit::Circuit& circuit);

}  // namespace lockstep::aiger
