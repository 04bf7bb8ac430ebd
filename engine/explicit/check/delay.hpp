// The fewest and the most steps between two sets of states of a full graph, in linear time.
#pragma once

#include "engine/evidence/delay.hpp"
#include "engine/explicit/graph/view.hpp"

namespace lockstep {

// Paths stay in `fair`.
Delay shortest_delay(GraphView& graph, const BitSet& fair, const BitSet& from, const BitSet& to);
Delay longest_delay(GraphView& graph, const BitSet& fair, const BitSet& from, const BitSet& to);

}  // namespace lockstep
