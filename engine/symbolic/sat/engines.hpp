// The engines that ask a SAT solver. They take the formulas that one path can settle.
#pragma once

#include "engine/run/engine.hpp"

namespace lockstep::symbolic {

// Finds short paths and lassos, and never shows that there is none.
std::unique_ptr<Engine> make_bmc_engine(std::span<const Question> questions);

// Finds an inductive invariant, or a path. That there is no lasso it shows by a bound on the rounds of
// fairness (Claessen and Sörensson's k-liveness).
std::unique_ptr<Engine> make_ic3_engine(std::span<const Question> questions);

}  // namespace lockstep::symbolic
