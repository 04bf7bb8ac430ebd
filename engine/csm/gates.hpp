// A network as a circuit. Each automaton is one word, which holds the number of its local state in binary.
//
// Whatever depends on a local state is a tree of multiplexers over those bits. Gates are shared, so the
// regular states of a timer collapse to few. Where several arcs are possible, new inputs choose one.
#pragma once

#include "engine/csm/layout.hpp"
#include "engine/model/gate_system.hpp"

namespace lockstep::csm {

GateSystem to_gates(const Network& network, const Layout& layout, std::span<const Atom> atoms,
                    const Halt& halt);

}  // namespace lockstep::csm
