// The fixpoints behind CTL, in parallel and in linear time.
//
// A fixpoint starts with sweeps over the undecided states, the last discovered first. They need no memory,
// read the arcs in sequence, and usually finish in a few rounds. If their work passes a small multiple of the
// graph's size, the arcs among the states still undecided are inverted, and the rest is one backward search.
// Where the inverse does not fit, the sweeps go on instead.
#pragma once

#include "engine/explicit/graph/view.hpp"
#include "storage/numbers.hpp"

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

// These two are for one process. They always invert the arcs, and throw Halted if those do not fit.

// The states with a path of at most `steps` to `goal`.
BitSet reach_within(GraphView& graph, const BitSet& goal, std::uint64_t steps);

// The states with a path of `steps` inside `stay`. For each other state, `levels` gets the most states that a
// path inside `stay` can have.
BitSet remain_for(GraphView& graph, const BitSet& stay, std::uint64_t steps, Numbers* levels);

// Whether `halted` only says that one allocation was too much, so that a leaner method may still work.
bool short_of_memory(const Halted& halted, const GraphView& graph);

}  // namespace lockstep
