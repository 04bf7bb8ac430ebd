// Counts a circuit's full graph without walking the arcs that free variables multiply.
#pragma once

#include "engine/circuit/system.hpp"
#include "engine/tuning.hpp"

namespace lockstep::circuit {

// The number of values of `variable`, or `most` if there are more. The caller holds the mutex of the shared
// circuit.
std::uint64_t count_values(const Aig& logic, const FreeVariable& variable, std::uint64_t most,
                           const Halt& halt);

// The size of `machine`, with ears kept; nothing if it has no free variables to speak of.
std::optional<GraphSize> count_by_half_steps(const std::shared_ptr<SharedCircuit>& shared,
                                             const Machine& machine,
                                             const std::function<GraphSize(const TransitionSystem&)>& walk,
                                             const Halt& halt);

}  // namespace lockstep::circuit
