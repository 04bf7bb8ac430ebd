// The check of an invariant shares nothing with the search for it but the gates.
#include "engine/logic/rewriter.hpp"
#include "engine/logic/solver.hpp"
#include "engine/logic/structure.hpp"
#include "engine/symbolic/sat/ic3.hpp"

namespace lockstep::symbolic {
namespace {

bool all_impossible(const Aig& logic, const Literals& goals, const Literals& premises, const Halt& halt) {
  const Tape tape(logic, {}, goals, premises);
  Solver solver(tape, halt);
  return std::ranges::all_of(tape.outputs, [&](Literal goal) {
    return solver.solve({&goal, 1}) == Solver::Answer::impossible;
  });
}

}  // namespace

bool proves(const Invariant& invariant, const SafetyProblem& problem, const Halt& halt) {
  Aig logic = problem.gates.logic;
  Rewriter later(logic);
  for (const GateSystem::Latch& latch : problem.gates.latches) later.replace(latch.now, latch.next);

  Literals excluded;
  Literals next_excluded{problem.bad};
  Literals premises = problem.constraints;
  for (const Cube& cube : invariant) {
    premises.push_back(!excluded.emplace_back(all_of(logic, cube)));
    next_excluded.push_back(later(excluded.back()));
  }
  for (const Cube& cube : problem.unreachable) premises.push_back(!all_of(logic, cube));
  return all_impossible(logic, excluded, problem.gates.start, halt) &&
         all_impossible(logic, next_excluded, premises, halt);
}

}  // namespace lockstep::symbolic
