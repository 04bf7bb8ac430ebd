// Turns a propositional formula into gates, for systems whose atoms are literals of an and-inverter graph.
#pragma once

#include <functional>

#include "engine/logic/aig.hpp"
#include "engine/logic/formula.hpp"

namespace lockstep {

inline Atom atom_of(Literal literal) { return Atom{literal.code}; }
inline Literal literal_of(Atom atom) { return Literal{static_cast<std::uint32_t>(atom)}; }

// The formula for a literal. A function and its negation share one atom, so they are one label.
Formula formula_of(Literal literal);

Literal lower(const Formula& propositional, Aig& logic,
              const std::function<Literal(Atom)>& value_of = literal_of);

}  // namespace lockstep
