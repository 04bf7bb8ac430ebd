// An extended model as a circuit. Its size follows the widths of the variables, and not their ranges.
#pragma once

#include "engine/circuit/netlist/circuit.hpp"
#include "engine/csm/network.hpp"
#include "engine/extended/data.hpp"

namespace lockstep::extended {

struct Translation {
  // Throws Halted.
  Translation(const csm::Network& network, const Data& data, const Halt& halt);

  // What a literal of the network has become.
  Literal operator()(Literal literal) const { return images[literal.node()] ^ literal.negated(); }

  // Its latches go by automaton: the control state, then the variables.
  circuit::Circuit circuit;
  std::vector<std::uint32_t> first_latches;  // by automaton, and one more
  Literals images;                           // by node of the network's logic
};

}  // namespace lockstep::extended
