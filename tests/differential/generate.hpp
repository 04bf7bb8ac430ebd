// Seeded random models and formulas.
//
// Uniformly random graphs hardly ever expose a bad reduction, so automata are built from the shapes that
// reductions act on: long quiet runs, timers, quiet cycles, and trees of quiet choices.
#pragma once

#include "tests/differential/dice.hpp"
#include "tests/differential/naive_ltl.hpp"

namespace naive {

// With `automata` busy automata, and perhaps many more that only widen the state. It has no formulas yet.
Model random_model(Dice& dice, int automata);

// Adds properties, and perhaps fairness. Quantifiers nest only as deep as a graph of `states` can afford.
void add_formulas(Dice& dice, Model& model, int states, int properties);

// One that is `blind_to_stutter` has no X, Y, Z, bounds or inputs, so that states may be skipped for it.
Ltl random_ltl(Dice& dice, const Model& model, bool blind_to_stutter);

}  // namespace naive
