// Shows by random walks that a model has a fair path, without storing its graph.
//
// When a walk returns to a state, and has met every constraint since it was first there, it has closed a fair
// cycle. Each state of the walk so far then lies on a fair path. The walks are seeded, so a run can be
// repeated.
#pragma once

#include "engine/model/system.hpp"

namespace lockstep {

// True only if `system` has one initial state, a fair path starts there, and each of the propositional
// `premises` is true somewhere on such a path. False proves nothing.
bool walks_show_fair_paths(const TransitionSystem& system, std::span<const Formula> constraints,
                           std::span<const Formula> premises, Ears ears, const Halt& halt);

}  // namespace lockstep
