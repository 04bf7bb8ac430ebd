// From a path of a reduced network to one of the whole network.
//
// Each step is taken again under the same inputs. An automaton that was kept takes an arc into the block that
// the path names, and any other takes its first arc that is possible. A loop is repeated until those have
// come round too.
#pragma once

#include "engine/csm/layout.hpp"
#include "engine/csm/reduction.hpp"
#include "engine/model/trace.hpp"

namespace lockstep::csm {

// `reduced` is what `reduction` makes of `whole`, and the first state of `path` stands for `start`. The
// result begins with the steps of `path`. Throws Halted if its loop would be too long.
Path lift_path(const Network& whole, const Reduction& reduction, const Network& reduced, const Path& path,
               State start, const Halt& halt);

}  // namespace lockstep::csm
