// The fixpoints behind CTL, in parallel and in linear time.
//
// A fixpoint starts with sweeps over the undecided states, the last discovered first. They need no memory,
// read the arcs in sequence, and usually finish in a few rounds. If their work passes a small multiple of the
// graph's size, the arcs among the states still undecided are inverted, and the rest is one backward search.
// Where the inverse does not fit, the sweeps go on instead.
#pragma once

#include "engine/explicit/graph/view.hpp"

namespace lockstep {

// The states with an arc into `goal`.
BitSet predecessors(GraphView& graph, const BitSet& goal, const ArcFilter& filter = {});

// E[stay U goal].
BitSet reach(GraphView& graph, const BitSet& stay, BitSet goal, const ArcFilter& filter = {});

// EG stay: the states with an infinite path inside it.
BitSet remain(GraphView& graph, const BitSet& stay);

// The states of `part`, which lies in `stay`, with a path inside it that is infinite or leads to the rest of
// `stay`. Those of its states that satisfy EG stay are among them.
BitSet may_remain(GraphView& graph, const BitSet& stay, const BitSet& part);

// Whether `halted` only says that one allocation was too much, so that a leaner method may still work.
bool short_of_memory(const Halted& halted, const GraphView& graph);

}  // namespace lockstep
