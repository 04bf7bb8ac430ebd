#include "frontend/smv/syntax/wording.hpp"

#include <algorithm>

#include "frontend/source/brackets.hpp"
#include "frontend/source/outline.hpp"

namespace lockstep::smv {
namespace {

std::size_t end_of(const Token& token) { return token.offset() + token.text.size(); }

// Whether the text of `expr` ends with an operand, and so has no brackets of its own.
bool is_bare(const Expr& expr) { return !expr.operands.empty() && expr.last == expr.operands.back()->last; }

bool is_relation(const Expr& expr) { return expr.form >= Form::in && expr.form <= Form::at_least; }
bool is_arrow(const Expr& expr) { return expr.token->is("->") || expr.token->is("<->"); }
bool is_conditional(const Expr& expr) { return expr.form == Form::choice && expr.operands.size() % 2 == 1; }

// `&`, `|`, the arrows and their kind, and LTL's untils.
bool is_infix_connective(const Expr& expr) {
  return expr.form > Form::negation && expr.form != Form::ctl && expr.operands.size() > 1;
}

// Whether `expr` ends with the operand of a temporal operator, which might be thought to reach further.
bool ends_open(const Expr& expr) {
  if (expr.temporal == 0 || !is_bare(expr)) return false;
  return (expr.form >= Form::ctl && expr.operands.size() == 1) || ends_open(*expr.operands.back());
}

// Everyone knows that the arrows bind loosest, but not how they or the other connectives bind among
// themselves.
bool is_in_doubt(const Expr& infix, const Expr& operand) {
  if (!is_bare(operand)) return false;
  const bool followed = &operand != infix.operands.back() && !operand.last[1].is(")");
  if (followed && ends_open(operand)) return true;
  if (is_relation(infix)) return is_relation(operand) || (followed && operand.form == Form::negation);
  if (is_conditional(operand)) return true;
  if (!is_infix_connective(operand) || (is_arrow(infix) && !is_arrow(operand))) return false;
  return infix.form != operand.form || infix.form == Form::implication || infix.form == Form::ltl;
}

void find_brackets(const Expr& expr, Brackets& brackets) {
  for (const Expr* operand : expr.operands) find_brackets(*operand, brackets);
  if (!is_infix_connective(expr) && !is_relation(expr)) return;
  const auto in_doubt = [&](const Expr* operand) { return is_in_doubt(expr, *operand); };
  if (std::ranges::none_of(expr.operands, in_doubt)) return;
  for (const Expr* operand : expr.operands) {
    if (in_doubt(operand) || ends_open(*operand) || (is_infix_connective(*operand) && is_bare(*operand))) {
      brackets.enclose(operand->first->offset(), end_of(*operand->last));
    }
  }
}

// Stops once the text is longer than `most`.
std::string write_out(const Expr& expr, const Brackets& brackets, std::size_t most) {
  std::string text;
  for (const Token* token = expr.first; token <= expr.last && text.size() <= most; ++token) {
    if (token != expr.first && end_of(token[-1]) != token->offset()) text += ' ';
    brackets.write(text, token->text.substr(0, most + 1), token->offset(), end_of(*token));
  }
  return text;
}

}  // namespace

std::string excerpt_of(const Expr& expr) { return excerpt(write_out(expr, {}, kLongestExcerpt)); }

std::string reading_of(const Expr& expr) {
  if (static_cast<std::size_t>(expr.last - expr.first) > kLongestReading) return {};
  Brackets brackets;
  find_brackets(expr, brackets);
  if (brackets.empty()) return {};
  std::string text = write_out(expr, brackets, kLongestReading);
  return text.size() <= kLongestReading ? text : "";
}

}  // namespace lockstep::smv
