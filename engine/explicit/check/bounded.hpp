// The bounded operators over a stored graph.
//
// EF and EG take one backward search that stops after so many levels, so their cost does not follow the
// bound. A lower bound takes a pass over the arcs for each tick, as do all on several ranks or short of
// memory.
#pragma once

#include <functional>

#include "engine/explicit/graph/view.hpp"
#include "engine/logic/formula.hpp"

namespace lockstep {

// Where `f` holds. `first` is where its operand holds and a fair path starts.
BitSet bounded_states(GraphView& graph, const FormulaNode& f, BitSet first);

// The states after `from` on a path that shows `f`, which is no Op::within. `successor_in` gives a successor
// of a state in a set.
using SuccessorIn = std::function<StateId(const BitSet& goal, StateId from)>;
std::vector<StateId> bounded_way(GraphView& graph, const FormulaNode& f, BitSet first, StateId from,
                                 const SuccessorIn& successor_in);

}  // namespace lockstep
