// Reads a trace of the product back into the state space.
#pragma once

#include "engine/model/trace.hpp"
#include "tests/differential/data/state_space.hpp"
#include "tests/differential/paths/walk.hpp"
#include "tests/differential/replay.hpp"

namespace naive::data {

inline void demand(bool condition, const std::string& otherwise) {
  if (!condition) throw Objection(otherwise);
}

// Objects unless the trace is a path under its own inputs, with the right values, signals and defines. It may
// start anywhere. The steps of the walk are labelled with `atoms`.
paths::Walk walk_of(const StateSpace& space, const lockstep::Trace& trace, bool keep_ears,
                    std::span<const Expr> atoms = {});

}  // namespace naive::data
