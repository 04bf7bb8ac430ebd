#include "engine/circuit/step/branching.hpp"

#include <random>

#include "engine/logic/rewriter.hpp"
#include "engine/logic/structure.hpp"

namespace lockstep::circuit {

// The inputs are all false, all true, and twice random. Constants fold, so each trial is a small circuit.
Tape fork_test(const Aig& logic, const Machine& machine) {
  constexpr std::size_t kTrials = 4;
  const Literals constraints = joined(machine.step(), machine.focus);
  const Literals variables = support(logic, joined(machine.next(), constraints));
  Aig scratch;
  Literals state(machine.latches.size());
  for (Literal& bit : state) bit = scratch.add_variable();

  std::mt19937 random;
  Literal forks = kFalse;
  Literal stepped = kFalse;     // in an earlier trial
  Literals last(state.size());  // the successor in the last trial that had one
  for (std::size_t trial = 0; trial < kTrials; ++trial) {
    Rewriter fixed(logic, scratch);
    for (const Literal variable : variables) {
      fixed.replace(variable, Literal::constant((trial < 2 ? trial : random() % 2) != 0));
    }
    for (std::size_t i = 0; i < state.size(); ++i) fixed.replace(machine.latches[i].now, state[i]);
    const Literal steps = all_of(scratch, fixed(constraints));
    Literal differs = kFalse;
    for (std::size_t i = 0; i < state.size(); ++i) {
      const Literal next = fixed(machine.latches[i].next);
      differs = scratch.either(differs, scratch.differ(next, last[i]));
      last[i] = trial == 0 ? next : scratch.choose(steps, next, last[i]);
    }
    forks = scratch.either(forks, scratch.both(scratch.both(stepped, steps), differs));
    stepped = scratch.either(stepped, steps);
  }
  return {scratch, state, {&forks, 1}, {}};
}

}  // namespace lockstep::circuit
