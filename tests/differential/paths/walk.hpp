// Judges a counterexample to a formula of LTL.
//
// A lasso is evaluated position by position, without the tableau, so that each checks the other.
#pragma once

#include "tests/differential/paths/formula.hpp"
#include "tests/differential/paths/system.hpp"

namespace naive::paths {

// Step i leaves `nodes[i]`. A lasso has a step for each node, and a finite walk one fewer.
struct Walk {
  std::vector<int> nodes;
  std::vector<Step> steps;
  std::optional<std::size_t> loop;

  // Of a finite walk: the steps from its last node that have the inputs which the trace shows there.
  std::vector<Step> announced = {};
};

bool loops_fairly(const System& system, const Walk& lasso);

bool is_true_on(const Formula& formula, const Walk& lasso);

// Why it is no counterexample; empty if it is one. A finite walk must have a fair continuation, and the
// formula must be false on all of them, or on all that begin with an announced step.
std::string flaw_in(const System& system, const Formula& formula, const Walk& walk);

}  // namespace naive::paths
