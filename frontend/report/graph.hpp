// A reduced graph in the formats of other tools.
#pragma once

#include <ostream>
#include <string>

#include "engine/results.hpp"

namespace lockstep::report {

// For Graphviz, with a legend. States with the same labels share a colour, and invisible arcs are dashed.
void write_dot(std::ostream& out, const Drawing& drawing, const std::string& title);

// Aldebaran, for CADP and mCRL2. An invisible arc is `tau`; any other is named by the labels of its target.
// Only arcs have names there, so a new state 0 leads to each initial state by an arc that tells its labels.
void write_aut(std::ostream& out, const Drawing& drawing);

}  // namespace lockstep::report
