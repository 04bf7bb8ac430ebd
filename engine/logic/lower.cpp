#include "engine/logic/lower.hpp"

#include <unordered_map>

namespace lockstep {
namespace {

Literal lower_node(const FormulaNode& f, Aig& logic, const std::function<Literal(Atom)>& value_of,
                   std::unordered_map<const FormulaNode*, Literal>& done) {
  if (const auto found = done.find(&f); found != done.end()) return found->second;
  Literal result = f.op == Op::atom ? value_of(f.atom) : kTrue;
  for (const Formula& operand : f.operands) {
    const Literal part = lower_node(*operand, logic, value_of, done);
    result = f.op == Op::equivalence ? logic.equal(result, part) : logic.both(result, part);
  }
  return done[&f] = result ^ (f.op == Op::negation);
}

}  // namespace

Formula formula_of(Literal literal) {
  if (literal.is_constant()) return ctl::constant(literal == kTrue);
  const Formula positive = ctl::atom(atom_of(Literal::of_node(literal.node())));
  return literal.negated() ? ctl::negation(positive) : positive;
}

Literal lower(const Formula& propositional, Aig& logic, const std::function<Literal(Atom)>& value_of) {
  std::unordered_map<const FormulaNode*, Literal> done;
  return lower_node(*propositional, logic, value_of, done);
}

}  // namespace lockstep
