// Judges the product's answer for one property against the naive checker.
//
// A trace must be a path of the full graph under its own inputs, and must show why the verdict is what it
// is: it follows each existential claim of the formula, nested ones too, as far as one path can.
#pragma once

#include <string>

#include "engine/results.hpp"
#include "tests/differential/naive_checker.hpp"

namespace naive {

// What is wrong with `result`; empty if nothing is. With `shortest`, an invariant's trace must be one.
std::string objection(Checker& checker, const Expr& property, const lockstep::PropertyResult& result,
                      bool shortest);

}  // namespace naive
