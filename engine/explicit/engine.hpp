// The explicit engine: the pipeline and its checker, behind the interface that the portfolio sees.
#pragma once

#include "engine/run/engine.hpp"

namespace lockstep {

// A question with no system is left out. `context` gives the mode, which all later contexts share.
std::unique_ptr<Engine> make_explicit_engine(std::span<const Question> questions, const RunContext& context);

// The size of the full graph of `system`, or as much as was found before a limit, whose `reason` is then
// given.
ExploreResult count_explicitly(const TransitionSystem& system, RunContext& context);

// Throws Halted if several ranks cannot decide `question`.
void require_distributable(const Question& question, const Options& options);

}  // namespace lockstep
