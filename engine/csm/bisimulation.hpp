// The local states of one automaton that nothing can tell apart.
//
// Two states stay together if they have the same colour, and their arcs have the same guards and lead to the
// same blocks. Guards are compared as they were written, so some equal ones are missed. A state whose arcs
// all lead to one block goes there whatever its guards, since they are complete.
#pragma once

#include <optional>

#include "engine/csm/network.hpp"
#include "storage/halt.hpp"

namespace lockstep::csm {

// By local state: the number of its block. Blocks are numbered in the order of their first states.
using Partition = std::vector<std::uint32_t>;

// Splits `colours`, which are any numbers, until they are a bisimulation. Each state and arc that is looked
// at is taken from `allowance`; if that runs out, there is no result.
std::optional<Partition> refine(const Automaton& automaton, Partition colours, std::int64_t& allowance,
                                const Halt& halt);

}  // namespace lockstep::csm
