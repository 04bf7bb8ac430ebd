// Decides an LTL formula by the fair states of the system's product with a tableau for its negation.
#pragma once

#include "engine/model/gate_system.hpp"
#include "engine/run/workspace.hpp"

namespace lockstep::symbolic {

// `gates` are those of the question's system. The product gets variables of its own, and ends with the call.
// The verdict goes into `result` before the lasso does.
void decide_by_tableau(const Question& question, GateSystem gates, Workspace& workspace,
                       PropertyResult& result);

}  // namespace lockstep::symbolic
