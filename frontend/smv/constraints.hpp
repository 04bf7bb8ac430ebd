// What a design's assignments and constraints demand, over this state, the inputs and the next state.
//
// An assignment to `next(x)` gives a function for each of its bits, with fresh inputs where it chooses
// from a set. `x := e` is the same with `e` read in the next state, plus a demand on the first state.
// A constraint is waived where it has no value, so that the fault is met and not hidden as a deadlock.
#pragma once

#include <vector>

#include "engine/logic/fairness.hpp"
#include "frontend/smv/eval/evaluator.hpp"
#include "frontend/smv/range_prover.hpp"

namespace lockstep::smv {

// What the stages after instantiation work with.
struct Context {
  Design& design;
  Environment& env;
  Evaluator& evaluator;
  RangeProver& prover;  // over the environment
  Diagnostics& diagnostics;
  const Halt& halt;

  // `undefined`, or none if no values within the variables' ranges bring it about.
  [[nodiscard]] Undefined if_possible(Undefined undefined) const {
    return prover.possible(env.undefined_sites.when(undefined)) ? undefined : Undefined::none;
  }
};

struct Equation {
  const Variable* variable = nullptr;
  const Token* at = nullptr;
  Bits code;
  Literal undefined;  // where the assignment has a fault
};

struct Constraints {
  std::vector<Literal> start;
  std::vector<Literal> step;
  FairnessConstraints<Literal> fairness;
  std::vector<Equation> next_values;
  std::vector<Equation> first_values;                 // only to find cycles in: `start` covers them
  std::vector<std::vector<Equation>> process_values;  // likewise: those of each process that read `next`
  Undefined start_hazard = Undefined::none;
  Undefined step_hazard = Undefined::none;
};

// Reports mistakes and goes on.
Constraints collect_rules(const Context& context);

// Throws Mistake if `value` reads what a single state does not have. `place` is such as "INIT".
void expect_state_only(const Value& value, std::string_view place);

// Where the bits of a variable's term stand for one of its values.
Literal in_range(Aig& logic, const Variable& variable, const Term& term);

}  // namespace lockstep::smv
