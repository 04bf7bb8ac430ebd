// Finds the left sides of a property's implications, each with the way to where it is read.
//
// The way may take in too many states, which loses a warning, but never too few, which would give a false
// one. So every temporal operator but a next-step one counts as EF, and a condition that no formula can state
// is left out of it.
#pragma once

#include <cstddef>
#include <vector>

#include "engine/model/model.hpp"
#include "frontend/source/outline.hpp"

namespace lockstep {

struct PremiseQuota {
  std::size_t most = 0;  // of those that are read everywhere, and again of the others
  bool sifted = true;    // if not, the first `most` that are read everywhere are taken, even repeats
};

// An invariant is read in every state, and any other property at the start. Adds gates to `logic`.
std::vector<Premise> premises_of(const Outline& outline, Property::Kind kind, PremiseQuota quota, Aig& logic);

}  // namespace lockstep
