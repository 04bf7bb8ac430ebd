// Decides LTL with past operators by the textbook tableau, which tries every valuation of the temporal
// subformulas.
//
// A node of the tableau has a bit for each temporal operator. For a past one it remembers a value of the last
// position. For a future one it guesses a value of the present position, and the next step checks the guess.
// Fairness rules out the paths on which a guess is put off for ever.
#pragma once

#include "tests/differential/paths/formula.hpp"
#include "tests/differential/paths/system.hpp"

namespace naive::paths {

// Whether it is true on every fair path from an initial node.
bool holds(const System& system, const Formula& formula);

}  // namespace naive::paths
