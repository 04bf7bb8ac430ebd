// Formulas whose atoms are literals: their shapes, and their forms for a slice.
#pragma once

#include <functional>

#include "engine/logic/aig.hpp"
#include "engine/model/model.hpp"

namespace lockstep::circuit {

// `formula` with each atom replaced by what `change` makes of its literal.
Formula map_atoms(const Formula& formula, const std::function<Literal(Literal)>& change);

// `formula`, for the states of a machine with split steps at which `choosing` is false. It has no X or Y
// of LTL.
Formula over_split_steps(const Formula& formula, Literal choosing);

// `formula`, with paths and quantifiers that leave out the states of `sink`. Those have no way out.
Formula avoiding(const Formula& formula, Literal sink);

// Whether `formula` says only that all paths have some property of the sequence of their labels.
bool speaks_of_all_paths(const Formula& formula);

}  // namespace lockstep::circuit
