// Small searches of the full model that continue a path for ever.
#pragma once

#include "engine/model/system.hpp"
#include "storage/budget.hpp"

namespace lockstep {

// Whether an infinite path starts at `state`, or at an initial state if it is null. Nothing if a bounded
// depth-first search cannot tell.
std::optional<bool> goes_on_forever(Stepper& stepper, const Word* state, const Meter& meter,
                                    const Halt& halt);

// Closes a path that ends in a bottom component with a loop over all arcs of that component, as strong
// fairness demands. Returns false, and leaves the path, if the loop would be too long to be of use.
bool close_with_tour(Path& path, Stepper& stepper, const Meter& meter, const Halt& halt);

}  // namespace lockstep
