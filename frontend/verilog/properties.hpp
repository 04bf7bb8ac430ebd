// The checks of a design as constraints and properties of its circuit.
#pragma once

#include "engine/circuit/netlist/circuit.hpp"
#include "frontend/verilog/netlist.hpp"
#include "frontend/verilog/sources.hpp"

namespace lockstep::verilog {

// Adds the assumptions to `circuit`. Returns what the `s_eventually` ones ask of a path.
FairnessConstraints<Literal> assume(std::span<const Check> checks, circuit::Circuit& circuit,
                                    const Sources& sources);

// In the order of the files. A check is named by its instance and its label, or else by its kind and line.
// Checks that would share a name, as those of a loop do, are a family.
std::vector<circuit::Specification> specify(std::span<const Check> checks, circuit::Circuit& circuit,
                                            const Sources& sources, const Halt& halt);

// A warning if the assumptions end every run at once, or within as many steps as are cheap to look at.
std::optional<Warning> warn_of_short_runs(const circuit::Circuit& circuit, const Halt& halt);

}  // namespace lockstep::verilog
