// Successor generation for a network.
#pragma once

#include "engine/csm/layout.hpp"
#include "engine/model/system.hpp"

namespace lockstep::csm {

std::unique_ptr<Program> make_program(const Network& network, const Layout& layout,
                                      std::span<const Formula> labels, const Halt& halt);

}  // namespace lockstep::csm
