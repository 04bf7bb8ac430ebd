// A cheap test that finds most of the states with several successors: try a few fixed inputs, and compare.
#pragma once

#include "engine/circuit/netlist/machine.hpp"

namespace lockstep::circuit {

// A tape over states, with one output. Where that is true, the state surely has two successors.
Tape fork_test(const Aig& logic, const Machine& machine);

}  // namespace lockstep::circuit
