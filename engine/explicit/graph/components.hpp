// Strongly connected components, by Gabow's path-based search with explicit stacks.
// Cost: linear, on one thread.
#pragma once

#include "engine/explicit/graph/view.hpp"

namespace lockstep {

struct Component {
  std::span<const StateId> states;
  bool cyclic;  // it has an arc
};

// Visits the components of the states of `within` that `roots` reach inside it, each after all that it leads
// to, until `visit` returns true.
void for_each_component(GraphView& graph, const BitSet& roots, const BitSet& within, const ArcFilter& filter,
                        const std::function<bool(const Component&)>& visit);

}  // namespace lockstep
