// Counts a circuit's full graph without walking the arcs that free variables multiply.
#pragma once

#include "engine/circuit/system.hpp"

namespace lockstep::circuit {

// The number of values of `variable`, or `most` if there are more. The caller holds the design's mutex.
std::uint64_t count_values(const Aig& logic, const FreeVariable& variable, std::uint64_t most,
                           const Halt& halt);

// With fewer values than this, splitting steps does not pay.
inline constexpr std::uint64_t kLeastSplitValues = 4;

// The census of `machine`, with ears kept; nothing if it has no free variables to speak of.
std::optional<Census> census_by_half_steps(const std::shared_ptr<Design>& design, const Machine& machine,
                                           const std::function<Census(const TransitionSystem&)>& walk,
                                           const Halt& halt);

}  // namespace lockstep::circuit
