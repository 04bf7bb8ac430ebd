// Finds the way to a mistake in a model, with a search of its own.
//
// Any search throws ModelFault at the first faulty step that it meets, but knows no path to it. And a search
// that stops at a counterexample may meet none, depending on the mode. This one is the same in every mode.
#pragma once

#include "engine/results.hpp"
#include "engine/run/context.hpp"

namespace lockstep {

// For a fault that some search has met. At a limit the report has the message of `met`, and no trace.
FaultReport trace_fault(const FaultAnalysis& analysis, const ModelFault& met, const RunContext& run);

// Looks for one, for about as long as the run has taken or a few seconds.
std::optional<FaultReport> seek_fault(const FaultAnalysis& analysis, const RunContext& run,
                                      double seconds_so_far);

}  // namespace lockstep
