// Steps of a whole circuit under inputs that the user has set.
//
// The bits that are set are given to a relation beside the state, so the successors that they rule out are
// never listed.
#pragma once

#include "engine/circuit/netlist/shared_circuit.hpp"
#include "engine/model/driver.hpp"

namespace lockstep::circuit {

// `machine` has the latches of the circuit, in their order. All arguments outlive the driver.
std::unique_ptr<Driver> make_driver(SharedCircuit& shared, const Machine& machine, const Halt& halt);

}  // namespace lockstep::circuit
