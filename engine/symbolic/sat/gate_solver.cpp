#include "engine/symbolic/sat/gate_solver.hpp"

namespace lockstep::symbolic {

void GateSolver::number(std::uint32_t node) {
  if (node == 0 || numbers_[node] != 0) return;
  numbers_[node] = variables_++;
  if (cnf_.logic().is_gate(node)) open_.push_back(node);
}

const Literals& GateSolver::loaded(std::span<const Literal> literals, Literals& result) {
  halt_.make_room(numbers_, cnf_.logic().nodes() - numbers_.size());
  numbers_.resize(cnf_.logic().nodes());
  result.clear();
  for (const Literal literal : literals) {
    number(literal.node());
    result.push_back(inner(literal));
  }
  while (!open_.empty()) {
    const std::uint32_t gate = open_.back();
    open_.pop_back();
    for (const Literal literal : cnf_.definition(gate)) {
      number(literal.node());
      if (literal != kFalse) {
        defining_.push_back(inner(literal));
        continue;
      }
      solver_.reserve(variables_);
      solver_.add(defining_);
      defining_.clear();
    }
  }
  solver_.reserve(variables_);
  return result;
}

}  // namespace lockstep::symbolic
