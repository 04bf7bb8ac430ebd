// A stored graph in the role of a model, so that the off-line algorithm is the on-line one over it.
#pragma once

#include "engine/explicit/graph/graph.hpp"

namespace lockstep {

// Successors come from `graph`, and labels from `labelled`. Both outlive the result.
std::unique_ptr<Program> make_stored_program(Graph& graph, const Program& labelled);

}  // namespace lockstep
