// The commands of `simulate`, read from standard input. docs/simulate.md describes them.
#pragma once

#include <ostream>
#include <random>

#include "frontend/cli/simulation.hpp"

namespace lockstep::cli {

// Returns at `quit`, or at the end of the input. `loaded` is what the walk has started with, if anything.
void run_dialogue(Simulation& simulation, const std::optional<Simulation::Loaded>& loaded,
                  report::TraceStyle style, std::mt19937_64& random, std::ostream& out);

}  // namespace lockstep::cli
