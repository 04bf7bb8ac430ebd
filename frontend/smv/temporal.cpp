#include "frontend/smv/temporal.hpp"

#include <fmt/core.h>

#include "engine/logic/lower.hpp"

namespace lockstep::smv {
namespace {

constexpr std::size_t kMostPremises = 16;

// As NuSMV computes it: `hold` is needed from the present state on, also before the lower bound.
Formula bounded_until(const Expr& expr, Formula (*step)(const Formula&), const Formula& hold,
                      const Formula& goal) {
  if (expr.low < 0 || expr.low > expr.high) return ctl::constant(false);
  if (ctl::is_constant(hold, false)) return expr.low == 0 ? goal : hold;
  Formula result = goal;
  for (std::int64_t time = ctl::is_constant(goal, true) ? expr.low : expr.high; time > 0; --time) {
    result = ctl::all_of({hold, step(result)});
    if (time > expr.low) result = ctl::any_of({goal, result});
    check_depth(result);
  }
  return result;
}

// `g` is null unless the operator is an until.
Formula quantified(const Expr& expr, const Formula& f, const Formula& g) {
  const bool some = expr.token->text.front() == 'E';
  const char modality = expr.token->text.back();
  if (expr.bounded) {
    const Formula anything = ctl::constant(true);
    if (modality != 'G') return bounded_until(expr, some ? ctl::ex : ctl::ax, g ? f : anything, g ? g : f);
    return ctl::negation(bounded_until(expr, some ? ctl::ax : ctl::ex, anything, ctl::negation(f)));
  }
  if (g) return some ? ctl::eu(f, g) : ctl::au(f, g);
  if (modality == 'X') return some ? ctl::ex(f) : ctl::ax(f);
  if (modality == 'F') return some ? ctl::ef(f) : ctl::af(f);
  return some ? ctl::eg(f) : ctl::ag(f);
}

// The propositional operands of `&` or `|` become one atom.
Formula mixed_junction(const Expr& expr, const AtomReader& atom) {
  Expr plain = expr;
  std::erase_if(plain.operands, [](const Expr* operand) { return operand->temporal > 0; });
  std::vector<Formula> parts;
  if (!plain.operands.empty()) parts.push_back(formula_of(atom(plain)));
  for (const Expr* operand : expr.operands) {
    if (operand->temporal > 0) parts.push_back(ctl_formula(*operand, atom));
  }
  return expr.form == Form::conjunction ? ctl::all_of(parts) : ctl::any_of(parts);
}

}  // namespace

void check_shape(const Expr& expr, Form logic) {
  if (expr.temporal == 0) return;
  const std::string op = quote(expr.token->text);
  if (expr.form == Form::ctl && logic != Form::ctl) {
    throw Mistake(*expr.token, fmt::format("{} is CTL; use it in a SPEC, not an LTLSPEC", op));
  }
  if (expr.form == Form::ltl && logic != Form::ltl) {
    throw Mistake(*expr.token,
                  fmt::format("{} is LTL; write LTLSPEC before the formula, or use CTL, as in `AG p` and "
                              "`E [p U q]`",
                              op));
  }
  if (expr.form < Form::negation && expr.form != Form::equal && expr.form != Form::unequal) {
    throw Mistake(*expr.token, fmt::format("a temporal formula cannot be an operand of {}", op));
  }
  if (expr.bounded && logic == Form::ltl && (expr.low < 0 || expr.low > expr.high)) {
    throw Mistake(*expr.token, "the bounds must not be negative, and the first must not exceed the second");
  }
  for (const Expr* operand : expr.operands) check_shape(*operand, logic);
}

void check_depth(const Formula& formula) {
  if (formula->depth <= kMaxFormulaDepth) return;
  throw Unsupported(fmt::format(
      "written out step by step, the formula is over {} operators deep; lower its bounds", kMaxFormulaDepth));
}

Formula ctl_formula(const Expr& expr, const AtomReader& atom) {
  if (expr.temporal == 0) return formula_of(atom(expr));
  if (expr.form == Form::conjunction || expr.form == Form::disjunction) return mixed_junction(expr, atom);
  const Formula f = ctl_formula(expr[0], atom);
  const Formula g = expr.operands.size() == 2 ? ctl_formula(expr[1], atom) : nullptr;
  if (expr.form == Form::ctl) return quantified(expr, f, g);
  if (expr.form == Form::negation) return ctl::negation(f);
  if (expr.form == Form::implication) return ctl::implies(f, g);
  const bool differ = expr.form == Form::exclusive_or || expr.form == Form::unequal;
  return ctl::iff(f, differ ? ctl::negation(g) : g);
}

std::vector<const Expr*> premises_in(const Expr& root, bool everywhere) {
  std::vector<const Expr*> premises;
  std::vector<std::pair<const Expr*, bool>> open{{&root, everywhere}};
  while (!open.empty() && premises.size() < kMostPremises) {
    const auto [expr, always] = open.back();
    open.pop_back();
    const bool globally = expr->form >= Form::ctl && (expr->token->is("AG") || expr->token->is("G"));
    if (globally || expr->form == Form::conjunction) {
      for (std::size_t i = expr->operands.size(); i-- > 0;)
        open.emplace_back(expr->operands[i], always || globally);
    } else if (always && expr->form == Form::implication && expr->operands[0]->temporal == 0) {
      premises.push_back(expr->operands[0]);
    }
  }
  return premises;
}

}  // namespace lockstep::smv
