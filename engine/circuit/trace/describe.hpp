// Puts a run of a circuit into the words of a trace.
#pragma once

#include "engine/circuit/trace/lift.hpp"

namespace lockstep::circuit {

// What a trace shows besides the latches: the bits of the input ports, the signals, and each define with
// the bit that says whether it has a value.
Literals shown_literals(const Circuit& circuit);

// `run` starts with the circuit's latches and ends with `shown_literals`. The last step of a finite run has
// inputs only if `ends_with_inputs`.
Trace describe_run(const Circuit& circuit, const BitTrace& run, bool ends_with_inputs, const Halt& halt);

}  // namespace lockstep::circuit
