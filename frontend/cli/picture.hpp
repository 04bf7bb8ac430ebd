// A drawing as SVG, through Graphviz, in a few seconds at most.
#pragma once

#include <string>

#include "frontend/cli/session.hpp"

namespace lockstep::cli {

// Throws Halted if the graph is over a limit, and InputError if Graphviz is missing.
std::string picture_of(Session& session, const Drawing& drawing, const std::string& title);

}  // namespace lockstep::cli
