// Turns evidence into traces of the whole model, with remarks on what they show.
#pragma once

#include "engine/evidence/evidence.hpp"
#include "engine/run/workspace.hpp"

namespace lockstep {

// Fills in the trace, the branches and the remark of `result`, which has its verdict.
void present(const Evidence& evidence, const Question& question, PathSource& source, Workspace& workspace,
             PropertyResult& result);

}  // namespace lockstep
