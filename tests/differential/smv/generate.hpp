// Seeded random modules and properties.
//
// A uniformly random module hardly ever lets a simplification apply, so modules are put together from the
// parts that simplifications act on. To cover a new construct, add a part or a form of property to its table.
#pragma once

#include "tests/differential/dice.hpp"
#include "tests/differential/smv/state_space.hpp"

namespace naive::smv {

// How long the longest list of successors is meant to be.
enum class Fanout {
  small,
  past_the_buffer,  // longer than the buffer through which successors are handed over
  past_the_lister,  // longer than any list that is held in memory
};

// It has no properties yet.
Module random_module(Dice& dice, Fanout fanout);

// Deals the variables and assignments to some processes and synchronous instances, and adds variables that
// several processes assign.
void add_processes(Dice& dice, Module& module);

void add_compassion(Dice& dice, Module& module);

// Forbids every step from some states, which may be out of reach.
void add_deadlocks(Dice& dice, Module& module);

// Some of them are made to fit the reachable states, so that one state more or less changes the verdict.
void add_specs(Dice& dice, Module& module, const StateSpace& space, int count);

// Any LTL, over states and steps; and COMPUTE.
void add_ltl(Dice& dice, Module& module, const StateSpace& space, int count);
void add_computes(Dice& dice, Module& module, const StateSpace& space, int count);

// CTL and a COMPUTE that ask for a path which compassion forbids. Random ones seldom do.
void add_starvation(Module& module);

// Invariants that each exclude one reachable state, and so hold only if a search loses it.
void add_samples(Dice& dice, Module& module, const StateSpace& space, int count);

}  // namespace naive::smv
