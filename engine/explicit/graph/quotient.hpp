// The quotient of a graph under divergence-sensitive stuttering bisimulation.
//
// Components of invisible arcs are collapsed first. Then blocks are split by signatures, after Blom and
// Orzan: a state's signature is the set of blocks that it can reach without leaving its own before, and
// whether it can stay for ever. Cost: a pass over the arcs for each round of splitting.
#pragma once

#include "engine/explicit/graph/graph.hpp"

namespace lockstep {

struct Quotient {
  std::vector<std::uint32_t> block_of;  // by state number
  std::vector<bool> divergent;          // by block: a path can stay in it for ever
};

Quotient stuttering_quotient(Graph& graph, std::span<const BitSet> labels);

}  // namespace lockstep
