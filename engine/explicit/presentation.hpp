// Turns evidence in a reduced graph into traces of the whole model, with remarks on what they show.
#pragma once

#include "engine/explicit/check/evidence.hpp"
#include "engine/explicit/exploration.hpp"

namespace lockstep {

// Fills in the trace, the branches and the remark of `result`, which has its verdict.
void present(const Evidence& evidence, const Question& question, const FairPaths& fair,
             Exploration& exploration, PropertyResult& result);

}  // namespace lockstep
