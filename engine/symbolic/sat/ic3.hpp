// IC3 (Bradley), in the form of Een, Mishchenko and Brayton's "Efficient implementation of property directed
// reachability". Lemmas are generalised by dropping literals, with counterexamples to generalisation (Hassan,
// Bradley and Somenzi).
#pragma once

#include <variant>

#include "engine/run/context.hpp"
#include "engine/symbolic/sat/frames.hpp"
#include "engine/symbolic/sat/simulation.hpp"

namespace lockstep::symbolic {

// No state of these cubes can be reached, and no other state is bad.
using Invariant = std::vector<Cube>;

// Neither answer has been checked.
std::variant<Invariant, Stimulus> run_ic3(const SafetyProblem& problem, RunContext& context);

// Checks, with a fresh solver and plain clauses for each gate, that `invariant` holds at the start, is kept
// by each step, and excludes `bad`. It may assume what the problem knows to be unreachable.
bool proves(const Invariant& invariant, const SafetyProblem& problem, const Halt& halt);

}  // namespace lockstep::symbolic
