// Infinite paths of a graph, as a stem and a cycle.
#pragma once

#include "engine/evidence/evidence.hpp"
#include "engine/explicit/check/fair_paths.hpp"
#include "engine/explicit/graph/pathfinder.hpp"

namespace lockstep {

// A path from `from` that stays `inside`, and meets the constraints of `fair`. Each state of `inside` starts
// one. The cycle is entered at its nearest state.
Lasso fair_lasso(Pathfinder& pathfinder, const FairPaths& fair, const BitSet& inside, StateId from);

// A cycle from `start` over all arcs within the strongly connected `component`. Empty if they are too many.
PathSource::Way tour_of(GraphView& graph, Pathfinder& pathfinder, const BitSet& component, StateId start);

}  // namespace lockstep
