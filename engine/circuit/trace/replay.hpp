// Checks a saved trace against a circuit, step by step.
#pragma once

#include "engine/circuit/netlist/circuit.hpp"

namespace lockstep::circuit {

// As Model::reject. The circuit's graph gains some gates.
std::optional<std::string> find_flaw(Circuit& circuit, const Trace& trace, Ears ears, const Halt& halt);

}  // namespace lockstep::circuit
