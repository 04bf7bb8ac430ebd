#include "engine/circuit/simplify/restate.hpp"

#include <set>

#include "engine/logic/lower.hpp"

namespace lockstep::circuit {
namespace {

// Whether one path can bear out `f`, or its negation. Shared nodes are visited once.
bool one_path_shows(const FormulaNode& f, bool negated, std::set<std::pair<const FormulaNode*, bool>>& seen) {
  if (f.propositional || !seen.insert({&f, negated}).second) return true;
  const auto shown = [&](const Formula& operand) { return one_path_shows(*operand, negated, seen); };
  const auto temporal = [](const Formula& operand) { return !operand->propositional; };
  switch (f.op) {
    case Op::negation:
      return one_path_shows(*f.operands[0], !negated, seen);
    case Op::conjunction:
      return (negated || std::ranges::count_if(f.operands, temporal) == 1) &&
             std::ranges::all_of(f.operands, shown);
    case Op::next:
      return !negated && shown(f.operands[0]);
    case Op::until:
      return !negated && f.operands[0]->propositional && shown(f.operands[1]);
    case Op::globally:
      return !negated && f.operands[0]->propositional;
    default:
      return false;
  }
}

}  // namespace

Formula map_atoms(const Formula& formula, const std::function<Literal(Literal)>& change) {
  return rebuild(formula, [&](const Formula& node, std::vector<Formula>& parts) {
    if (node->op != Op::atom) return with_operands(node, parts);
    const Literal changed = change(literal_of(node->atom));
    return changed == literal_of(node->atom) ? node : formula_of(changed);
  });
}

Formula over_split_steps(const Formula& formula, Literal choosing) {
  const Formula half = formula_of(choosing);
  return rebuild(formula, [&](const Formula& node, std::vector<Formula>& parts) {
    if (node->op == Op::next) return ctl::ex(ctl::ex(parts[0]));
    const bool has_goal = node->op == Op::until || node->op == Op::linear_until || node->op == Op::since;
    if (has_goal || node->op == Op::globally) parts[0] = ctl::any_of({half, parts[0]});
    if (has_goal) parts[1] = ctl::all_of({ctl::negation(half), parts[1]});
    return with_operands(node, parts);
  });
}

Formula avoiding(const Formula& formula, Literal sink) {
  return rebuild(formula, [&](const Formula& node, std::vector<Formula>& parts) {
    if (node->op >= Op::next && node->op != Op::at && !parts.empty()) {
      Formula& goal = node->op == Op::exists ? parts[0] : parts.back();
      goal = ctl::all_of({formula_of(!sink), goal});
    }
    return with_operands(node, parts);
  });
}

bool speaks_of_all_paths(const Formula& formula) {
  std::set<std::pair<const FormulaNode*, bool>> seen;
  return formula->linear || one_path_shows(*formula, true, seen);
}

}  // namespace lockstep::circuit
