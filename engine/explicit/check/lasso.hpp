// Infinite paths of a graph, as a stem and a cycle.
#pragma once

#include "engine/evidence/evidence.hpp"
#include "engine/explicit/graph/pathfinder.hpp"
#include "engine/logic/fairness.hpp"

namespace lockstep {

// A path from `from` through `through` to a cycle in `core` that meets the constraints. `core` is as
// `fair_core` gives it, and can be reached. The cycle is entered at its nearest state.
Lasso fair_lasso(GraphView& graph, Pathfinder& pathfinder, const FairnessConstraints<BitSet>& constraints,
                 const BitSet& core, const BitSet& through, StateId from);

// A cycle from `start` over all arcs within the strongly connected `component`. Empty if they are too many.
PathSource::Way tour_of(GraphView& graph, Pathfinder& pathfinder, const BitSet& component, StateId start);

}  // namespace lockstep
