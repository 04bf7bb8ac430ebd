// Turns SPEC, INVARSPEC and LTLSPEC into claims about the circuit.
#pragma once

#include <span>
#include <vector>

#include "frontend/smv/machine.hpp"

namespace lockstep::smv {

// The claims of the design's own properties, by line and then by instance. Reports mistakes and goes on.
std::vector<circuit::Claim> claims_of_design(const Context& context, Machine& machine);

// The claims of properties that were given apart from the file. They are read in `main`.
std::vector<circuit::Claim> claims_of_formulas(const Context& context, Machine& machine,
                                               std::span<const Item> formulas);

}  // namespace lockstep::smv
