// Existential quantification in an and-inverter graph.
#pragma once

#include "engine/logic/structure.hpp"
#include "storage/halt.hpp"

namespace lockstep {

// `f` with all variables but the `kept` quantified away. Nothing if that takes too many gates.
std::optional<Literal> quantify_others(Aig& logic, Literal f, const NodeSet& kept, const Halt& halt);

}  // namespace lockstep
