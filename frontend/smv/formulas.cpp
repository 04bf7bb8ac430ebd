#include "frontend/smv/formulas.hpp"

#include "engine/logic/lower.hpp"
#include "frontend/smv/syntax/wording.hpp"
#include "frontend/source/linear.hpp"
#include "frontend/source/premises.hpp"

namespace lockstep::smv {
namespace {

// The premises that are read everywhere decide what a slice keeps, and so what a checkpoint holds.
constexpr PremiseQuota kPremiseQuota{.most = 16, .sifted = false};

// Connectives that are nested deeper count as one proposition.
constexpr std::size_t kDeepestProposition = 200;

Outline::Kind outline_kind(const Expr& expr) {
  using Kind = Outline::Kind;
  if (expr.form == Form::conjunction) return Kind::conjunction;
  if (expr.form == Form::implication) return Kind::implication;
  if (expr.form < Form::ctl)
    return expr.form >= Form::negation || expr.temporal > 0 ? Kind::connective : Kind::leaf;
  if (expr.token->is("AG") || expr.letter == 'G') return Kind::always;
  if (expr.letter != 0 && std::string_view("YZOHST").find(expr.letter) != std::string_view::npos)
    return Kind::anchored;
  return (expr.letter != 0 ? expr.letter : expr.token->text.back()) == 'X' ? Kind::next : Kind::later;
}

Outline outline_head(const Expr& expr) {
  Outline part;
  part.kind = outline_kind(expr);
  part.text = [&expr] { return excerpt_of(expr); };
  return part;
}

void add_operand(Outline& part, Outline operand) {
  operand.is_premise = part.kind == Outline::Kind::implication && part.operands.empty();
  part.reads_step = part.reads_step || operand.reads_step;
  part.operands.push_back(std::move(operand));
}

Formula connective(Form form, const Formula& f, const Formula& g) {
  if (form == Form::negation) return ctl::negation(f);
  if (form == Form::implication) return ctl::implies(f, g);
  return ctl::iff(f, form == Form::exclusive_or || form == Form::unequal ? ctl::negation(g) : g);
}

}  // namespace

void FormulaBuilder::set_ctl(Property& property, const Expr& expr) {
  speller_.start_property();
  fill(property, temporal_outline(expr));
}

void FormulaBuilder::set_ltl(Property& property, const Expr& expr) {
  speller_.start_property();
  const Outline outline = temporal_outline(expr);
  fill(property, outline);
  settle_linear_property(property, outline.reads_step, logic_);
}

void FormulaBuilder::set_delay(Property& property, const Expr& expr) {
  speller_.start_property();
  property.kind = expr.token->is("MIN") ? Property::Kind::min_delay : Property::Kind::max_delay;
  Outline outline = outline_head(expr);
  for (const Expr* operand : expr.operands) add_operand(outline, temporal_outline(*operand));
  property.formula = make_formula(Op::delay, {outline.operands[0].formula(), outline.operands[1].formula()});
  check_depth(property.formula);
  property.atoms = speller_.atoms(outline);
  property.propositions = speller_.propositions(outline);
}

void FormulaBuilder::set_invariant(Property& property, const Expr& expr) {
  speller_.start_property();
  property.kind = Property::Kind::invariant;
  fill(property, proposition(expr));
}

void FormulaBuilder::fill(Property& property, const Outline& outline) {
  property.formula = speller_.whole(outline);
  check_depth(property.formula);
  property.premises = premises_of(outline, property.kind, kPremiseQuota, logic_);
  property.atoms = speller_.atoms(outline);
  property.propositions = speller_.propositions(outline);
}

// In an invariant that was written as LTL, X stands for `next`.
Outline FormulaBuilder::proposition(const Expr& expr, std::size_t depth) {
  Outline part = outline_head(expr);
  const Truth truth = propositions_.recall(expr);
  part.literal = truth.literal;
  part.reads_step = truth.reads_step;
  if (expr.form < Form::negation || expr.form == Form::ltl || depth == kDeepestProposition) {
    part.kind = Outline::Kind::leaf;
    return part;
  }
  part.operands.reserve(expr.operands.size());
  for (const Expr* operand : expr.operands) add_operand(part, proposition(*operand, depth + 1));
  return part;
}

// The propositional operands of `&` or `|` become one atom.
Outline FormulaBuilder::junction(const Expr& expr) {
  const bool all = expr.form == Form::conjunction;
  Expr plain = expr;
  std::erase_if(plain.operands, [](const Expr* operand) { return operand->temporal > 0; });
  const Literal merged = plain.operands.empty() ? Literal::constant(all) : propositions_.read(plain);

  Outline part = outline_head(expr);
  for (const Expr* operand : expr.operands) {
    add_operand(part, operand->temporal > 0 ? temporal_outline(*operand) : proposition(*operand));
  }
  std::vector<Formula> formulas{speller_.beside_temporal(part, merged)};
  for (const Outline& operand : part.operands) {
    if (!operand.literal) formulas.push_back(all ? speller_.conjunct(operand) : operand.temporal);
  }
  part.temporal = all ? ctl::all_of(formulas) : ctl::any_of(formulas);
  return part;
}

Outline FormulaBuilder::temporal_outline(const Expr& expr) {
  if (expr.temporal == 0) {
    propositions_.read(expr);
    return proposition(expr);
  }
  if (expr.form == Form::conjunction || expr.form == Form::disjunction) return junction(expr);
  Outline part = outline_head(expr);
  for (const Expr* operand : expr.operands) add_operand(part, temporal_outline(*operand));
  const Formula f = speller_.whole(part.operands[0]);
  const Formula g = part.operands.size() == 2 ? speller_.whole(part.operands[1]) : nullptr;
  part.temporal = expr.form == Form::ctl   ? ctl_operator(expr, f, g)
                  : expr.form == Form::ltl ? ltl_operator(expr, f, g)
                                           : connective(expr.form, f, g);
  check_depth(part.temporal);
  if (expr.form == Form::ctl) part.temporal = speller_.temporal(part);
  return part;
}

}  // namespace lockstep::smv
