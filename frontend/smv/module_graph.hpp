// Checks how the modules use each other before any is expanded.
//
// Each module is visited once, so recursion and exponential growth are refused at once.
#pragma once

#include <map>
#include <string_view>

#include "frontend/smv/eval/design.hpp"

namespace lockstep::smv {

using Modules = std::map<std::string_view, const Module*>;

// Also declares the symbolic constants of the modules that `top` uses. Throws InputError.
Modules survey(const Program& program, const std::string& top, Design& design, Diagnostics& diagnostics);

}  // namespace lockstep::smv
