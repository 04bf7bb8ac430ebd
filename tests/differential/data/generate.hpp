// Seeded random models with variables, and properties for them.
#pragma once

#include "tests/differential/data/expressions.hpp"
#include "tests/differential/data/state_space.hpp"

namespace naive::data {

// Small ranges, and every form of the language. Some have no variables at all.
Model random_model(Dice& dice);

// Wide variables that change by a constant stride in long forced runs, and all that may cut such a run short.
Model random_timers(Dice& dice);

// One such run with one hazard in it, and its properties.
Model random_run(Dice& dice);

// The parts that the first two kinds of model get alike. `style` gives the risk, and the share of plain
// integers.
void add_defines(Dice& dice, Model& model, const Scope& style);
void add_emissions(Dice& dice, Model& model, const Scope& style);
void add_constraints(Dice& dice, Model& model, const Scope& style);

// An assumption about the state alone.
void add_deadlock(Dice& dice, Model& model);

// With `timers`, most are blind to stuttering, so that runs may be leapt over.
std::vector<Property> random_properties(Dice& dice, const StateSpace& space, bool timers);

}  // namespace naive::data
