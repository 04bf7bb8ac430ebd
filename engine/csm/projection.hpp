// The local states that an automaton can be in where a condition holds: the paper's `s/a`.
//
// A local state is ruled out if the condition is false whatever the other automata do. Cost: a pass over the
// local states, and one over the condition for each distinct way in which they affect it.
#pragma once

#include "engine/csm/network.hpp"
#include "engine/logic/formula.hpp"

namespace lockstep::csm {

// As TransitionSystem::project. `watched` are the bits of one automaton's local state, lowest first.
Formula project_on_automaton(const Network& network, std::span<const Atom> watched, const Formula& where);

}  // namespace lockstep::csm
