// What a path has to do to settle a question, in terms of gates.
//
// A formula that one path can refute gets a monitor: a token that walks down the negated formula, waits in a
// latch at each temporal operator, and is moved on by new inputs. What it must find on its way becomes step
// constraints. If the path has to go on for ever, the token's arrival is one more fairness constraint. A
// formula of LTL gets a tableau instead.
#pragma once

#include "engine/model/gate_system.hpp"
#include "engine/run/engine.hpp"

namespace lockstep::symbolic {

struct Violation {
  // The path is finite and ends where this is true. It includes the constraints of a step, if one is needed
  // there.
  Literal bad;
  bool bad_without_step = false;  // it may be true in a state that has no step

  // Or else, if there are any, it is a lasso on whose loop each of these is true.
  Literals fair;
  Literal shown;  // the rest of such a lasso only proves that the path can go on

  std::size_t system_latches = 0;  // the first so many are the system's
  std::size_t loop_latches = 0;    // and so many repeat in a lasso
  bool any_ears = false;           // the path may have ears that are dropped, and is as good without them
  bool without_ears = false;       // a constraint drops them
  bool is_witness = false;         // the path shows that the formula holds
};

// Extends `gates`, unless the question is a plain invariant. Throws Halted if no single path can settle it.
Violation violation_of(const Question& question, GateSystem& gates, const RunContext& context);

// A step is taken that has a fault.
Violation faulty_step(GateSystem& gates);

// The literal that is true in the step that closes a fair loop (Biere, Artho and Schuppan). It needs a copy
// of each latch.
Literal add_loop_detector(GateSystem& gates, const Violation& violation);

// The literal that is true once all fairness constraints have been met more than `rounds` times.
Literal add_round_counter(GateSystem& gates, const Violation& violation, std::size_t rounds);

}  // namespace lockstep::symbolic
