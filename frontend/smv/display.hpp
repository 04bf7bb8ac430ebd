// How values are shown to the user: variables and defines in traces, and the value that is at fault.
//
// The literals are the environment's. Nothing here adds a variable to it.
#pragma once

#include <vector>

#include "engine/circuit/netlist/circuit.hpp"
#include "frontend/smv/constraints.hpp"

namespace lockstep::smv {

// A port without a name, over the bits of `term`.
circuit::Port port_of(Type type, const Term& term, const Design& design);

// The defines that traces show, in the order of their declaration. All have been evaluated without a mistake.
std::vector<circuit::Shown> shown_defines(const Context& context);

// An expression of the top module, to be shown like a define. Throws Mistake.
circuit::Shown shown_watch(const Expr& expr, std::string name, const Context& context);

// For Fault::values.
std::vector<circuit::Shown> values_at_fault(const UndefinedSites::Site& site, const Context& context);

}  // namespace lockstep::smv
