// Repeated satisfiability questions about one tape, answered by CaDiCaL, which keeps what it learns.
#pragma once

#include <span>

#include "engine/logic/clause_solver.hpp"
#include "engine/logic/tape.hpp"
#include "storage/halt.hpp"

namespace lockstep {

class Solver {
 public:
  using Answer = ClauseSolver::Answer;

  // The tape's constraints are asserted. Its unknowns and the bits of its row are free.
  Solver(const Tape& tape, const Halt& halt);

  // Literals are those of the tape. The answer is `undecided` only past the limit on conflicts.
  Answer solve(std::span<const Literal> assumptions, int conflicts = ClauseSolver::kNoLimit) {
    return clauses_.solve(assumptions, {}, conflicts);
  }

  [[nodiscard]] bool value(Literal literal) const { return clauses_.value(literal); }  // after `possible`
  [[nodiscard]] bool blamed(Literal assumption) const {
    return clauses_.blamed(assumption);
  }  // after `impossible`

 private:
  ClauseSolver clauses_;
};

// Tries, with bounded effort, to prove goals impossible under the same premises.
class Refuter {
 public:
  Refuter(const Aig& logic, std::span<const Literal> goals, std::span<const Literal> premises,
          const Halt& halt)
      : tape_(logic, {}, goals, premises), solver_(tape_, halt) {}

  bool refutes(std::size_t goal) {
    return solver_.solve({&tape_.outputs[goal], 1}, kConflicts) == Solver::Answer::impossible;
  }

 private:
  static constexpr int kConflicts = 2000;

  Tape tape_;
  Solver solver_;
};

}  // namespace lockstep
