// Traces as a value change dump, for GTKWave and its kin.
//
// One step is one unit of time. Each trace is a scope, with its `state`, `signals` and `inputs`, and a wire
// `loop` that is high in the part that repeats. Local states and enumerations use GTKWave's string type.
#pragma once

#include <ostream>
#include <span>

#include "frontend/report/report.hpp"

namespace lockstep::report {

void write_vcd(std::ostream& out, std::span<const NamedTrace> traces);

}  // namespace lockstep::report
