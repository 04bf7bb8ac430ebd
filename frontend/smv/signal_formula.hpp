// CTL, LTL and watches in SMV's syntax, for circuits that come in another format.
#pragma once

#include <string>

#include "engine/circuit/netlist/circuit.hpp"
#include "frontend/smv/signal_expression.hpp"

namespace lockstep::smv {

// The property is called `name`, in errors too. `AG p` is read as an invariant of the steps, and may read
// inputs, as LTL may. Throws InputError.
circuit::Specification read_formula(const std::string& name, const std::string& text,
                                    circuit::Circuit& circuit, const Signals& signals);

// An expression for traces to show, named by its text. Throws InputError.
circuit::Shown read_watch(const std::string& text, Aig& logic, const Signals& signals);

}  // namespace lockstep::smv
