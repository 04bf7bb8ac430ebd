// A machine compiled for the pipeline, and the steppers that run it.
#pragma once

#include "engine/circuit/design.hpp"

namespace lockstep::circuit {

// The last `recorders` latches only record fairness, so a step that changes nothing else is an ear. The
// caller holds the design's mutex; `design` and `machine` outlive the program.
std::unique_ptr<Program> compile_machine(Design& design, const Machine& machine, std::size_t recorders,
                                         std::span<const Formula> labels);

}  // namespace lockstep::circuit
