// The witness format of AIGER 1.9, which other tools simulate to confirm a counterexample.
#pragma once

#include <ostream>

#include "engine/model/model.hpp"
#include "engine/results.hpp"

namespace lockstep::aiger {

// Writes one witness for each property of `result`. `model` must come from `aiger::read`.
void write_witness(std::ostream& out, const Model& model, const CheckResult& result);

}  // namespace lockstep::aiger
