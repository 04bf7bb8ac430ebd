// Decides CTL on a state space, by putting it to the naive checker of models without variables.
//
// That checker knows signals, and fairness on states. So a node of its graph is a state together with the
// fair conditions that the last step met, and one more automaton emits those and the propositions as signals.
// With fairness on inputs a state may have several nodes, and then `in s`, FUT and PAST would be decided
// wrongly. A bounded operator is written out tick by tick. No operator looks at the node that faulty steps
// lead to.
#pragma once

#include "tests/differential/data/state_space.hpp"

namespace naive::data {

// The states at which `formula` is true. `system` is one of `space`.
paths::Nodes where(const StateSpace& space, const paths::System& system, const Expr& formula);

}  // namespace naive::data
