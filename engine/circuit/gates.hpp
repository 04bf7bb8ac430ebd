// A copy of a machine with gates of its own, which an engine can extend without the lock.
#pragma once

#include "engine/circuit/netlist/shared_circuit.hpp"
#include "engine/model/gate_system.hpp"

namespace lockstep::circuit {

// The caller holds the mutex. The machine has no focus.
GateSystem to_gates(const SharedCircuit& shared, const Machine& machine, std::span<const Atom> atoms);

}  // namespace lockstep::circuit
