#include "engine/logic/solver.hpp"

namespace lockstep {

Solver::Solver(const Tape& tape, const Halt& halt) : clauses_(halt) {
  clauses_.reserve(tape.nodes());
  for (std::uint32_t node = tape.first_gate(); node < tape.nodes(); ++node) {
    const auto [left, right] = tape.gate(node);
    if (left == Tape::kUnknown) continue;
    const Literal gate = Literal::of_node(node);
    clauses_.add({!gate, left});
    clauses_.add({!gate, right});
    clauses_.add({gate, !left, !right});
  }
  for (const Literal constraint : tape.constraints) clauses_.add({constraint});
  for (const Literal output : tape.outputs) clauses_.freeze(output);
  for (std::uint32_t node = Tape::kFirstBit; node < tape.first_gate(); ++node)
    clauses_.freeze(Literal::of_node(node));
}

}  // namespace lockstep
