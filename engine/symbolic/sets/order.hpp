// The order in which a system's variables start, from the structure of its gates.
//
// It is that of a depth-first walk, which goes on from each latch into its next function. So a word is
// followed by what it alone reads. The bits of a word that counts stay together, the highest first. Those of
// a word that only holds data are placed one by one, and so come to lie beside the bits that they copy.
#pragma once

#include "engine/model/gate_system.hpp"

namespace lockstep::symbolic {

// The latches and inputs that matter, from the top, in lists that belong together.
std::vector<Literals> structural_order(const GateSystem& gates);

}  // namespace lockstep::symbolic
