// Counts the full graph: by the pipeline, by BDDs, or by a race of the two.
#pragma once

#include "engine/run/checkpoint.hpp"
#include "engine/run/context.hpp"

namespace lockstep {

// The context has a checkpoint with this ledger. `result` has what is known even if this throws Halted.
void count_graph(const Model& model, RunContext& context, Ledger& ledger, ExploreResult& result);

}  // namespace lockstep
