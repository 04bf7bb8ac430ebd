// The truth of an LTL formula on one path, straight from the meaning of its operators.
//
// Every counterexample is judged here before it is shown. So this uses no normal form, automaton or tableau.
#pragma once

#include <optional>

#include "engine/logic/formula.hpp"
#include "storage/halt.hpp"

namespace lockstep::ltl {

// The values of some propositional formulas along a path.
struct LabelledPath {
  std::vector<Formula> labels;
  std::vector<std::vector<bool>> values;  // by label and step
  std::size_t steps = 0;
  std::optional<std::size_t> loop;
};

// The largest propositional parts of `f`.
std::vector<Formula> labels_of(const Formula& f);

// Whether `f` is false at the start of the lasso. On a finite path: whether the steps so far make it false,
// however the path goes on. The path has the labels of `f`.
bool refutes(const LabelledPath& path, const Formula& f, const Halt& halt);

}  // namespace lockstep::ltl
