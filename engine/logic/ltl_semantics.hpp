// The truth of an LTL formula on a lasso, straight from the meaning of its operators.
//
// Every counterexample is judged here before it is shown. So this uses no normal form, automaton or tableau.
#pragma once

#include "engine/logic/formula.hpp"
#include "storage/halt.hpp"

namespace lockstep::ltl {

// The values of some propositional formulas along a lasso.
struct LabelledLasso {
  std::vector<Formula> labels;
  std::vector<std::vector<bool>> values;  // by label and step
  std::size_t steps = 0;
  std::size_t loop = 0;  // the step that follows the last
};

// The largest propositional parts of `f`.
std::vector<Formula> labels_of(const Formula& f);

// The lasso has the labels of `f`.
bool satisfies(const LabelledLasso& lasso, const Formula& f, const Halt& halt);

}  // namespace lockstep::ltl
