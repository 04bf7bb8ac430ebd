// Expands the top module into a design.
//
// Instances and their names come first, then defines with dotted names, which may reach into any
// instance, and last the variables' types, whose bounds may use any of these.
#pragma once

#include "frontend/smv/eval/evaluator.hpp"

namespace lockstep::smv {

// Throws InputError if there is any mistake.
void instantiate(const Program& program, const std::string& top, Design& design, Aig& logic,
                 Evaluator& evaluator, Diagnostics& diagnostics);

}  // namespace lockstep::smv
