// A path of the stored graph that shows why a formula is true or false at a state.
//
// It follows the formula from the top for as long as one path can show it: through each existential operator
// that is true, which is each universal one that is false.
#pragma once

#include "engine/check/checker.hpp"

namespace lockstep {

struct Evidence {
  std::vector<StateId> states;
  std::optional<std::size_t> loop;
  bool ends_in_bottom = false;  // under strong fairness: the path is to go on over all arcs from its end
  std::vector<StateId> picked;  // by the quantifiers, outermost first; the path need not pass them
};

// Nothing if no path is evidence.
std::optional<Evidence> find_evidence(Graph& graph, Labelling& labelling, const FairPaths& fair,
                                      Checker& checker, const Formula& formula, StateId start, bool value);

}  // namespace lockstep
