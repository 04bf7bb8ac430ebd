#include "frontend/csm/wording.hpp"

#include <algorithm>
#include <utility>

#include "frontend/csm/lexer.hpp"
#include "frontend/source/brackets.hpp"
#include "frontend/source/outline.hpp"

namespace lockstep::csm {
namespace {

// Those that begin before `end`, in the order of the text.
void collect_indices(const Expr& expr, std::size_t bound, std::size_t end, std::vector<const Expr*>& found) {
  if (expr.kind == Expr::Kind::index && static_cast<std::size_t>(expr.value) < bound) found.push_back(&expr);
  for (const Expr& operand : expr.operands) {
    if (operand.begin >= end) return;
    collect_indices(operand, bound, end, found);
  }
}

// `source` may end before `expr` does.
std::string write_out(const Expr& expr, std::string_view source, Indices values, const Brackets& brackets) {
  std::vector<const Expr*> indices;
  collect_indices(expr, values.size(), source.size(), indices);
  auto index = indices.begin();
  Lexer lexer(source, expr.begin);
  std::string text;
  std::uint32_t previous_end = expr.begin;
  for (Token token = lexer.next(); token.kind < Token::Kind::stray; token = lexer.next()) {
    if (std::exchange(previous_end, token.end) != token.begin) text += ' ';
    if (index != indices.end() && (*index)->name.data() == token.text.data()) {
      brackets.write(text, std::to_string(values[(*index++)->value]), token.begin, token.end);
    } else {
      brackets.write(text, source.substr(token.begin, token.end - token.begin), token.begin, token.end);
    }
  }
  return text;
}

std::string_view up_to(const Source& source, std::size_t end) {
  return std::string_view(source.text()).substr(0, end);
}

// Whether `expr` has no brackets of its own, given that its text ends with an operand.
bool is_bare(const Expr& expr) { return !expr.operands.empty() && expr.end == expr.operands.back().end; }

bool is_infix(const Expr& expr) {
  return (expr.kind >= Expr::Kind::conjunction && expr.kind <= Expr::Kind::implication) ||
         (expr.kind == Expr::Kind::linear && expr.operands.size() == 2);
}

bool is_bare_infix(const Expr& expr) { return is_infix(expr) && is_bare(expr); }

// Whether `expr` ends with the operand of a temporal operator, which might be thought to reach further.
bool ends_open(const Expr& expr) {
  if (!is_bare(expr)) return false;
  if (expr.kind == Expr::Kind::temporal || expr.kind == Expr::Kind::move) return true;
  if (expr.kind == Expr::Kind::linear && !is_infix(expr)) return true;
  return (expr.kind == Expr::Kind::negation || is_bare_infix(expr)) && ends_open(expr.operands.back());
}

// Everyone knows that `&` and `|` bind tighter than the arrows, but not how they bind among themselves.
bool is_in_doubt(const Expr& infix) {
  using enum Expr::Kind;
  return std::ranges::any_of(infix.operands, [&](const Expr& operand) {
    if (&operand != &infix.operands.back() && ends_open(operand)) return true;
    return is_bare_infix(operand) && (infix.kind == disjunction || operand.kind == equivalence ||
                                      (operand.kind == linear && infix.kind != implication));
  });
}

void find_brackets(const Expr& expr, Brackets& brackets) {
  using enum Expr::Kind;
  const std::vector<Expr>& operands = expr.operands;
  for (const Expr& operand : operands) find_brackets(operand, brackets);
  if ((expr.kind == quantifier || expr.kind == at) && is_bare_infix(operands.back())) {
    brackets.enclose(operands.back().begin, operands.back().end);
  }
  if (!is_infix(expr)) return;
  for (std::size_t i = 1; expr.kind == implication && i + 1 < operands.size(); ++i) {
    brackets.enclose(operands[i].begin, operands.back().end);
  }
  if (!is_in_doubt(expr)) return;
  for (const Expr& operand : operands) {
    if (is_bare_infix(operand) || ends_open(operand)) brackets.enclose(operand.begin, operand.end);
  }
}

}  // namespace

std::string text_of(const Expr& expr, const Source& source, Indices values) {
  return write_out(expr, up_to(source, expr.end), values, {});
}

std::string excerpt_of(const Expr& expr, const Source& source, Indices values) {
  constexpr std::size_t kMostRead = 4 * kLongestExcerpt;  // it may be mostly blanks and comments
  const std::size_t end = std::min<std::size_t>(expr.end, expr.begin + kMostRead);
  return excerpt(write_out(expr, up_to(source, end), values, {}) + (end < expr.end ? "..." : ""));
}

std::string reading_of(const Expr& expr, const Source& source, Indices values) {
  Brackets brackets;
  find_brackets(expr, brackets);
  return brackets.empty() ? "" : write_out(expr, up_to(source, expr.end), values, brackets);
}

}  // namespace lockstep::csm
