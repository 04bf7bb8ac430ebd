// Interleaving, as NuSMV means it.
//
// In each step an input, the selector, names one process; `main` is one too. An assignment to `next(x)`
// counts only in the steps of its own process, and `x` keeps its value in those of a process that does not
// assign it. Everything else holds in every step.
#pragma once

#include "frontend/smv/eval/design.hpp"

namespace lockstep::smv {

// Adds the selector, and gives each instance its `running`. A name that the model declares itself is left
// alone.
void declare_selector(Design& design, Aig& logic);

}  // namespace lockstep::smv
