// Automata as the page draws them.
//
// A family of local states is one node, unless the whole automaton is small, so a timer of ten thousand
// states is as easy to read as one of three.
#pragma once

#include "engine/csm/network.hpp"
#include "frontend/report/json_writer.hpp"
#include "frontend/report/report.hpp"

namespace lockstep::html {

// An array with the `name`, `nodes` and `edges` of each automaton, and the `exits` of the states in `traces`.
void write_diagrams(report::JsonWriter& json, const csm::Network& network,
                    std::span<const report::NamedTrace> traces);

}  // namespace lockstep::html
