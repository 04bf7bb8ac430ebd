#include "tests/differential/smv/syntax.hpp"

#include <algorithm>
#include <utility>

namespace naive::smv {
namespace {

// clang-format off
constexpr std::pair<Op, paths::Op> kLinearOps[] = {
    {Op::negation, paths::Op::negation}, {Op::both, paths::Op::both}, {Op::either, paths::Op::either},
    {Op::implies, paths::Op::implies}, {Op::iff, paths::Op::iff},
    {Op::x, paths::Op::x}, {Op::f, paths::Op::f}, {Op::g, paths::Op::g}, {Op::u, paths::Op::u},
    {Op::v, paths::Op::v}, {Op::y, paths::Op::y}, {Op::z, paths::Op::z}, {Op::o, paths::Op::o},
    {Op::h, paths::Op::h}, {Op::s, paths::Op::s}, {Op::t, paths::Op::t}};
// clang-format on

bool reads(const Module& module, const Expr& expr, bool in_next) {
  if (expr.op == Op::variable) {
    return module.is_input(expr.value) ||
           (in_next && module.variables[expr.value].role == Variable::Role::state);
  }
  return std::ranges::any_of(expr.operands, [&](const Expr& operand) {
    return reads(module, operand, in_next || expr.op == Op::next);
  });
}

}  // namespace

Expr make(Op op, std::vector<Expr> operands) {
  Sort sort = operands[op == Op::cases ? 1 : 0].sort;
  if (op >= Op::equal && op <= Op::in) sort = kBoolean;
  if (op == Op::to_int) sort = kInteger;
  return {op, sort, std::move(operands)};
}

int wrap(Sort sort, int value) {
  if (sort.kind != Sort::Kind::word) return value;
  const int size = 1 << sort.width;
  const int bits = value & (size - 1);
  return sort.is_signed && 2 * bits >= size ? bits - size : bits;
}

bool is_temporal(const Expr& expr) {
  return expr.op >= Op::ex || std::ranges::any_of(expr.operands, is_temporal);
}

bool reads_step(const Module& module, const Expr& expr) { return reads(module, expr, false); }

paths::Formula to_linear(const Expr& formula, std::vector<Expr>& atoms) {
  if (!is_temporal(formula)) {
    atoms.push_back(formula);
    return {paths::Op::atom, {}, static_cast<int>(atoms.size()) - 1};
  }
  if (formula.op == Op::differ)
    return to_linear(make(Op::negation, {make(Op::iff, formula.operands)}), atoms);
  paths::Formula linear{.bounds = formula.bounds};
  for (const auto& [own, shared] : kLinearOps) {
    if (own == formula.op) linear.op = shared;
  }
  for (const Expr& operand : formula.operands) linear.operands.push_back(to_linear(operand, atoms));
  return linear;
}

Expr from_linear(const paths::Formula& formula, const std::vector<Expr>& atoms) {
  if (formula.op == paths::Op::atom) return atoms[formula.atom];
  Expr expr{.sort = kBoolean, .bounds = formula.bounds};
  for (const auto& [own, shared] : kLinearOps) {
    if (shared == formula.op) expr.op = own;
  }
  for (const paths::Formula& operand : formula.operands) expr.operands.push_back(from_linear(operand, atoms));
  return expr;
}

}  // namespace naive::smv
