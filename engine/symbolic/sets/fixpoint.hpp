// Least fixpoints over sets of reachable states.
//
// In a synchronous system the states that are exactly k steps from a goal can be a far larger diagram than
// the fixpoint, since they tell how the timers of all automata stand to each other. So when breadth-first
// iteration swells, a second one runs beside it, which takes the states in another order. It steps only from
// those that are in the set whatever most words hold, and looks at more words only when that leads to nothing
// new. Both end at the same set, and the first to get there wins.
#pragma once

#include "engine/symbolic/sets/state_graph.hpp"

namespace lockstep::symbolic {

// The states of `goal`, and those that reach one through `through`, by `arcs` if that is given.
Bdd reaching(StateGraph& graph, const Bdd& through, const Bdd& goal, const Bdd* arcs = nullptr);

// The states that start an infinite path inside `stay`.
Bdd remaining(StateGraph& graph, const Bdd& stay, Ears ears);

}  // namespace lockstep::symbolic
