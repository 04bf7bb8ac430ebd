// Rudell's sifting: each block of variables is tried at every place, and left where the diagrams are
// smallest.
#pragma once

#include <span>

#include "engine/symbolic/bdd/nodes.hpp"

namespace lockstep::bdd {

// Neighbours with the same entry in `blocks`, which is by variable, move as one. `nodes` has only what
// `roots` lead to. The largest blocks go first, and none goes further after `allowance`. Returns the work, in
// nodes. After an exception a block may be torn apart.
std::uint64_t sift(Nodes& nodes, const std::vector<Edge>& roots, std::span<const std::uint32_t> blocks,
                   std::uint64_t allowance, const Halt& halt);

}  // namespace lockstep::bdd
