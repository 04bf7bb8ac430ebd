// Turns SPEC, INVARSPEC and LTLSPEC into specifications about the circuit.
#pragma once

#include <span>
#include <vector>

#include "frontend/smv/circuit_builder.hpp"

namespace lockstep::smv {

// The specifications of the design's own properties, by line and then by instance. Reports mistakes and goes
// on.
std::vector<circuit::Specification> claims_of_design(const Context& context, CircuitBuilder& builder);

// The specifications of properties that were given apart from the file. They are read in `main`.
std::vector<circuit::Specification> claims_of_formulas(const Context& context, CircuitBuilder& builder,
                                                       std::span<const Item> formulas);

}  // namespace lockstep::smv
