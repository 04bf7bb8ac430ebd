#include "frontend/smv/temporal.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "engine/logic/ltl.hpp"

namespace lockstep::smv {
namespace {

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

}  // namespace

Form logic_of(const Expr& expr) {
  if (expr.temporal == 0 || expr.form >= Form::ctl) return expr.form == Form::ctl ? Form::ctl : Form::ltl;
  return logic_of(**std::ranges::max_element(expr.operands, {}, &Expr::temporal));
}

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
  if (formula && formula->depth <= kMaxFormulaDepth) return;
  throw Unsupported(fmt::format(
      "written out step by step, the formula is over {} operators deep; lower its bounds", kMaxFormulaDepth));
}

Formula ltl_operator(const Expr& expr, const Formula& f, const Formula& g) {
  if (!expr.bounded) return g ? ltl::binary(expr.letter, f, g) : ltl::unary(expr.letter, f);
  if (g) throw Unsupported(fmt::format("bounds on {} are not supported", quote(expr.token->text)));
  Formula written_out = ltl::bounded(expr.letter, {expr.low, expr.high}, f);
  check_depth(written_out);
  return written_out;
}

Formula ctl_operator(const Expr& expr, const Formula& f, const Formula& g) {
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

}  // namespace lockstep::smv
