// A solver that speaks of the literals of a graph, and loads only the gates that it is asked about.
#pragma once

#include "engine/logic/clause_solver.hpp"
#include "engine/symbolic/sat/cnf.hpp"

namespace lockstep::symbolic {

class GateSolver {
 public:
  using Answer = ClauseSolver::Answer;

  GateSolver(Cnf& cnf, const Halt& halt, ClauseSolver::Use use)
      : cnf_(cnf), halt_(halt), solver_(halt, use) {}

  void add(std::span<const Literal> clause) { solver_.add(loaded(clause, clause_)); }
  void require(std::span<const Literal> conjunction) {
    for (const Literal part : conjunction) add({&part, 1});
  }

  // `clause`, unless it is empty, holds for this call only.
  Answer solve(std::span<const Literal> assumptions, std::span<const Literal> clause = {},
               int conflicts = ClauseSolver::kNoLimit) {
    return solver_.solve(loaded(assumptions, assumptions_), loaded(clause, clause_), conflicts);
  }
  bool possible(std::span<const Literal> assumptions, std::span<const Literal> clause = {}) {
    return solve(assumptions, clause) == Answer::possible;
  }

  // Of a variable, or of a gate that was asked about. A variable that no clause reads is false.
  [[nodiscard]] bool value(Literal literal) const { return solver_.value(inner(literal)); }
  [[nodiscard]] bool blamed(Literal assumption) const { return solver_.blamed(inner(assumption)); }

  [[nodiscard]] std::uint32_t variables() const { return variables_; }
  [[nodiscard]] std::uint64_t bytes() const {
    return solver_.bytes() + numbers_.capacity() * sizeof(std::uint32_t);
  }

 private:
  [[nodiscard]] Literal inner(Literal literal) const {
    return Literal::of_node(literal.node() < numbers_.size() ? numbers_[literal.node()] : 0) ^
           literal.negated();
  }
  const Literals& loaded(std::span<const Literal> literals, Literals& result);
  void number(std::uint32_t node);

  Cnf& cnf_;
  const Halt& halt_;
  ClauseSolver solver_;
  std::vector<std::uint32_t> numbers_;  // by node: its variable in the solver, or 0
  std::uint32_t variables_ = 1;
  std::vector<std::uint32_t> open_;  // gates that have a number and no clauses yet
  Literals assumptions_;
  Literals clause_;
  Literals defining_;
};

}  // namespace lockstep::symbolic
