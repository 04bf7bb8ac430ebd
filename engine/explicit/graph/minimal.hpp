// The paper's minimal reduced graph (section VIII): its rule, applied arc by arc until it applies nowhere.
//
// What stays invisible in the end leads to a deadlock, to an anchor, or into an ear or a cycle of two, where
// restrictions i to iii stop the rule; under the branching condition also to a state that gives up a choice.
// Cost: the arcs can grow with the square of the states, so this is for graphs that are to be drawn.
#pragma once

#include "engine/explicit/graph/graph.hpp"
#include "engine/explicit/search/config.hpp"

namespace lockstep {

using Adjacency = std::vector<std::vector<StateId>>;  // by state number, each list sorted

// `labels` are those that the reduction of `config` refers to. Skipped states are no longer reachable.
Adjacency minimise(Graph& graph, std::span<const BitSet> labels, const SearchConfig& config);

}  // namespace lockstep
