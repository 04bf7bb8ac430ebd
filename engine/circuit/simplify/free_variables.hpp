// Variables that take any value of a fixed domain in every step, and two ways to keep them from multiplying
// the work. With D values, such a variable multiplies states by D and arcs by D squared.
#pragma once

#include "engine/circuit/netlist/machine.hpp"

namespace lockstep::circuit {

// Latches whose next values read no state, and only inputs that nothing else reads.
struct FreeVariable {
  std::vector<Latch> latches;
  Literals constraints;         // of all the groups on those inputs; they can be met
  Literals domain;              // the values that result, over the latches
  bool several_groups = false;  // the next values join inputs that are constrained apart, as in `a + b`
};

struct FreeVariables {
  std::vector<FreeVariable> usable;
  std::vector<FreeVariable> unlisted;  // their values cost too much to list, so they have no domain
};

// `watched` are literals whose inputs must stay as they are.
FreeVariables free_variables(Aig& logic, const Machine& machine, std::span<const Literal> watched);

// All of `variables` as one.
FreeVariable together(std::span<const FreeVariable> variables);

struct Absorbed {
  Machine machine;
  Literals legal;  // the constraints on the new inputs
};

// Makes the variable an input, which removes both factors. The other latches have the same sequences of
// values as before, but choices are made a step later, so only properties of paths are preserved. If the
// start restricts the variable otherwise than its domain does, or `marked` is set, `first` marks the initial
// states.
Absorbed absorb(Aig& logic, Machine machine, const FreeVariable& variable, Literal first,
                bool marked = false);

// Splits each step in two, which leaves one factor of D in states and in arcs: the other latches move, to a
// state marked by `choosing`, and then the variable is chosen. This preserves all of CTL.
Machine split_steps(Aig& logic, Machine machine, const FreeVariable& variable, Literal choosing);

}  // namespace lockstep::circuit
