// The part of the Resolver that deals with integers.
#include <fmt/core.h>

#include <algorithm>

#include "frontend/csm/resolver.hpp"
#include "frontend/source/nearest.hpp"

namespace lockstep::csm {
namespace {

// The first part of `expr` that makes it vary.
const Expr& varying_part(const Expr& expr) {
  const bool is_name = expr.kind == Expr::Kind::field || expr.kind == Expr::Kind::quantity ||
                       expr.kind == Expr::Kind::name || expr.kind == Expr::Kind::in_local;
  const auto operand = std::ranges::find_if(expr.operands, &Expr::varies);
  return is_name || operand == expr.operands.end() ? expr : varying_part(*operand);
}

}  // namespace

bool Resolver::is_own_variable(std::string_view name) const {
  return own_ && variables_[*own_].contains(name);
}

// It is asked before `expr` is resolved.
bool Resolver::is_integer(const Expr& expr) const {
  if (expr.kind == Expr::Kind::choice) return is_integer(expr.operands[1]);
  if (expr.kind != Expr::Kind::name) return expr.kind < Expr::Kind::comparison;
  const auto signal = signals_.find(expr.name);
  if (signal != signals_.end() && signal->second.is_integer) return true;
  const bool is_index = expr.operands.empty() && index_depth(expr.name);
  return is_index || is_own_variable(expr.name) ||
         (constants_.contains(expr.name) && signal == signals_.end());
}

void Resolver::indices(Expr& name) {
  for (Expr& index : name.operands) integer(index);
}

void Resolver::values(Expr& expr) {
  for (Expr& operand : expr.operands) value(operand);
}

void Resolver::integer(Expr& expr) {
  value(expr);
  if (!expr.varies) return;
  const Expr& part = varying_part(expr);
  const std::string_view text =
      std::string_view(scope_.source().text()).substr(part.begin, part.end - part.begin);
  reject(expr, fmt::format("this must be a constant, but {} changes while the model runs", quote(text)));
}

void Resolver::value(Expr& expr) {
  using enum Expr::Kind;
  const std::span<Expr> operands = expr.operands;
  switch (expr.kind) {
    case number:
      return;
    case name:
      integer_name(expr);
      break;
    case field:
      return model_variable(expr);
    case arithmetic:
    case call:
      values(expr);
      break;
    case count:
      bind(operands.first(operands.size() - 1));
      plain_condition(operands.back());
      indices_.resize(indices_.size() - (operands.size() - 1));
      break;
    case choice:
      plain_condition(operands[0]);
      value(operands[1]);
      value(operands[2]);
      break;
    default:
      return reject(expr, "expected an integer, found a condition");
  }
  expr.varies = expr.varies || std::ranges::any_of(expr.operands, &Expr::varies);
  const auto is_number = [](const Expr& operand) { return operand.kind == number; };
  if (expr.varies || expr.operands.empty() || !std::ranges::all_of(expr.operands, is_number)) return;
  const std::int64_t folded = scope_.integer(expr);
  if (scope_.faults() == 0) expr.become_number(folded);
  scope_.forgive(0);  // it comes up again if the value is needed
}

void Resolver::plain_condition(Expr& expr) {
  if (has_temporal_operator(expr)) return reject(expr, "a temporal formula cannot stand here");
  condition(expr);
}

void Resolver::integer_name(Expr& expr) {
  const auto depth = index_depth(expr.name);
  const auto known = constants_.find(expr.name);
  if (!depth && is_own_variable(expr.name)) {
    Expr name = std::move(expr);
    expr = {};
    expr.kind = Expr::Kind::field;
    std::tie(expr.link, expr.begin, expr.end, expr.name) =
        std::tie(name.link, name.begin, name.end, name.name);
    expr.operands.push_back(std::move(name));
    return model_variable(expr);
  }
  if (!depth && known == constants_.end()) return quantity(expr);
  if (!depth && known->second == nullptr)
    return reject(expr, fmt::format("the constant {} must be declared before it is used", quote(expr.name)));
  if (!depth && known->second->kind == Expr::Kind::list) {
    if (expr.operands.size() != 1) return reject(expr, quote(expr.name) + " is a table, and takes one index");
    expr.kind = Expr::Kind::element;
    expr.value = known->second->value;
    return values(expr);
  }
  if (!depth && known->second->kind == Expr::Kind::invalid) expr.operands = {};
  if (!expr.operands.empty()) return reject(expr, quote(expr.name) + " is an integer, and takes no indices");
  expr.kind = depth ? Expr::Kind::index : known->second->kind;
  expr.value = depth ? static_cast<std::int64_t>(*depth) : known->second->value;
}

void Resolver::quantity(Expr& expr) {
  const auto found = signals_.find(expr.name);
  if (found == signals_.end()) return unknown(expr, true);
  if (!found->second.is_integer) {
    return reject(expr, fmt::format("{} is true or false, not an integer; for 1 or 0, write `{} ? 1 : 0`",
                                    quote(expr.name), expr.name));
  }
  expr.kind = Expr::Kind::quantity;
  use_signal(expr, found->second);
}

void Resolver::model_variable(Expr& expr) {
  std::int64_t owner = own_.value_or(0);
  if (expr.operands.size() == 2) {
    numbered(expr.operands[0], automata_, "there is no automaton", &Resolver::values);
    owner = expr.operands[0].value;
  }
  Expr& name = expr.operands.back();
  const std::string_view automaton = expr.operands[0].name;
  if (expr.operands[0].kind == Expr::Kind::invalid) {
    name.kind = Expr::Kind::invalid;
  } else if (!variables_[owner].contains(name.name) && states_[owner].contains(name.name)) {
    return reject(expr,
                  fmt::format("`{1}` is a state, not a variable; write `in {0}.{1}`", automaton, name.name));
  } else {
    numbered(name, variables_[owner], quote(automaton) + " has no variable", &Resolver::values);
  }
  expr.varies = name.kind != Expr::Kind::invalid;
  if (!expr.varies) expr.kind = Expr::Kind::invalid;
}

void Resolver::assignment(AssignmentSyntax& assignment) {
  bind(assignment.binders);
  Expr& target = assignment.target;
  if (target.kind == Expr::Kind::name && (!is_own_variable(target.name) || index_depth(target.name))) {
    NearestName nearest(target.name);
    for (const auto& entry : variables_[*own_]) nearest.consider(entry.first);
    reject(target, fmt::format("{} is no variable of this automaton{}", quote(target.name),
                               index_depth(target.name) ? ", but an index" : nearest.hint()));
  } else {
    value(target);
  }
  if (target.kind == Expr::Kind::field && target.operands.size() == 2 && target.operands[0].value != *own_)
    reject(target, kForeignAssignment);
  if (target.kind == Expr::Kind::field && target.operands.size() == 2 &&
      std::ranges::any_of(target.operands[0].operands, &Expr::varies))
    reject(target, kForeignAssignment);
  value(assignment.value);
  indices_.resize(indices_.size() - assignment.binders.size());
}

}  // namespace lockstep::csm
