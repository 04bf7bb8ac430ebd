// A machine compiled for the pipeline, and the steppers that run it.
#pragma once

#include "engine/circuit/netlist/shared_circuit.hpp"

namespace lockstep::circuit {

// The last `recorders` latches only record the last step, so a step that changes nothing else is an ear. The
// caller holds the mutex of the shared circuit; `shared` and `machine` outlive the program.
std::unique_ptr<Program> compile_machine(SharedCircuit& shared, const Machine& machine, std::size_t recorders,
                                         std::span<const Formula> labels);

}  // namespace lockstep::circuit
