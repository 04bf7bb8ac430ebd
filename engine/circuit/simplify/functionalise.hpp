// Turns relations back into functions, by solving the step constraints for their inputs.
//
// An input that a constraint equates with an expression becomes that expression. A constraint that is a
// choice between such equations, as interleaved processes are written, gets a few new inputs that pick one.
#pragma once

#include "engine/circuit/netlist/circuit.hpp"
#include "engine/circuit/netlist/statistics.hpp"
#include "engine/logic/rewriter.hpp"
#include "engine/logic/structure.hpp"

namespace lockstep::circuit {

// Restates a literal over the old inputs, for the steps that meet the constraints.
struct InputDefinitions {
  Rewriter equations;
  Rewriter choices;

  Literal operator()(Literal literal) { return choices(equations(literal)); }
};

// The circuit keeps its states and steps. Its start also gets inputs of its own.
InputDefinitions define_inputs(Circuit& circuit, Statistics& statistics);

}  // namespace lockstep::circuit
