// Turns relations back into functions, by solving the step constraints for their inputs.
//
// An input that a constraint equates with an expression becomes that expression. A constraint that is a
// choice between such equations, as interleaved processes are written, gets a few new inputs that pick one.
#pragma once

#include "engine/circuit/circuit.hpp"
#include "engine/circuit/statistics.hpp"
#include "engine/circuit/structure.hpp"

namespace lockstep::circuit {

// Restates a literal over the old inputs, for the steps that meet the constraints.
struct Substitution {
  Rewriter equations;
  Rewriter choices;

  Literal operator()(Literal literal) { return choices(equations(literal)); }
};

// The circuit keeps its states and steps. Its start also gets inputs of its own.
Substitution define_inputs(Circuit& circuit, Statistics& statistics);

}  // namespace lockstep::circuit
