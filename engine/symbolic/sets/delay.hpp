// The fewest and the most steps between two sets of states, by one image for each step.
#pragma once

#include "engine/evidence/delay.hpp"
#include "engine/symbolic/sets/paths.hpp"

namespace lockstep::symbolic {

// Paths stay among the states that start a fair path. `paths` numbers their states, and has no constraints.
Delay shortest_delay(StateGraph& graph, SetPaths& paths, const FairSets& fair, const Bdd& from,
                     const Bdd& to);
Delay longest_delay(StateGraph& graph, SetPaths& paths, const FairSets& fair, const Bdd& from, const Bdd& to);

}  // namespace lockstep::symbolic
