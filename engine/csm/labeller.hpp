// A program that can only label states. It compiles no moves, and keeps four bytes for each local state of
// the automata that the labels read; so it fits beside the program of the search whose graph it labels.
#pragma once

#include "engine/csm/layout.hpp"
#include "engine/model/system.hpp"

namespace lockstep::csm {

std::unique_ptr<Program> make_labeller(const Network& network, const Layout& layout,
                                       std::span<const Formula> labels, const Halt& halt);

}  // namespace lockstep::csm
