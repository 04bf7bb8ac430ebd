// The part of the ExpressionParser that reads temporal operators, quantifiers and local states.
#include <algorithm>
#include <array>

#include "frontend/csm/expression_parser.hpp"
#include "frontend/source/hints.hpp"

namespace lockstep::csm {
namespace {

// `rest` goes on after `token`. A signal may be called `ltl`, `assume` or `ears`, but is not followed by
// what follows those in a declaration.
bool starts_operand(const Token& token, Lexer rest) {
  constexpr auto kOpeners = std::to_array<std::string_view>({"(", "!", "in", "any", "all", "true", "false"});
  if (token.kind == Token::Kind::number || std::ranges::count(kOpeners, token.text) != 0) return true;
  if (token.kind != Token::Kind::word || is_keyword(token.text) || token.is_one_letter_of("UW")) return false;
  const Token next = rest.next();
  if (token.text == "ears") return next.text != "keep" && next.text != "drop";
  if (token.text != "ltl" && token.text != "assume") return true;
  return next.kind != Token::Kind::word || !rest.next().is_one_letter_of(":[");
}

}  // namespace

bool ExpressionParser::before_operand() const {
  return starts_operand(tokens_.following(), tokens_.beyond());
}

// The word may be a signal's name, unless an operand follows it.
void ExpressionParser::refuse_joined_operators() {
  const Token& next = tokens_.following();
  constexpr auto kOpeners =
      std::to_array<std::string_view>({"(", "!", "in", "any", "all", "true", "false", "forall", "exists"});
  const bool is_name =
      next.kind == Token::Kind::word && !is_keyword(next.text) && next.text != "U" && next.text != "W";
  if (!is_name && std::ranges::find(kOpeners, next.text) == kOpeners.end()) return;
  if (const std::string hint = joined_operators_hint(tokens_.current().text, false); !hint.empty()) {
    tokens_.fail(hint);
  }
}

Expr ExpressionParser::prefixed() {
  Expr expr = start(tokens_.at("!") ? Expr::Kind::negation : Expr::Kind::temporal);
  if (tokens_.take().text.ends_with('X') && tokens_.accept("[")) {
    expr.kind = Expr::Kind::move;
    expr.operands.push_back(indexed(name("the name of an automaton")));
    tokens_.expect("]");
  } else if (expr.kind == Expr::Kind::temporal && tokens_.at("[")) {
    bounds(expr);
  }
  expr.operands.push_back(climb(Level::comparison));
  return finish(expr);
}

void ExpressionParser::bounds(Expr& expr) {
  tokens_.expect("[");
  expr.operands.push_back(integer());
  if (!tokens_.accept(",")) tokens_.expect("..");
  expr.operands.push_back(integer());
  tokens_.expect("]");
}

// `G[1..3] p` has bounds, and `G[1]` is a signal.
bool ExpressionParser::at_linear_prefix() const {
  if (!tokens_.current().is_one_letter_of("XFGYZOH")) return false;
  if (tokens_.following().is_one_letter_of("VST")) {  // `G S p` is a since, and `G S & p` is not
    Lexer rest = tokens_.beyond();
    const Token after = rest.next();
    return after.is_one_letter_of("VST") || !starts_operand(after, rest);
  }
  if (tokens_.following().text != "[") return before_operand();
  Lexer rest = tokens_.beyond();
  for (int depth = 1; depth > 0;) {
    const Token token = rest.next();
    if (token.kind >= Token::Kind::stray) return false;
    if (depth == 1 && token.text == "..") return true;
    depth += static_cast<int>(token.text == "[") - static_cast<int>(token.text == "]");
  }
  const Token after = rest.next();
  return starts_operand(after, rest);
}

Expr ExpressionParser::linear_prefixed() {
  Expr expr = start(Expr::Kind::linear);
  const bool may_have_bounds = tokens_.take().is_one_letter_of("FGOH");
  if (tokens_.at("[") && !may_have_bounds) tokens_.fail("only `F`, `G`, `O` and `H` take bounds");
  if (tokens_.at("[")) bounds(expr);
  expr.operands.push_back(climb(Level::comparison));
  return finish(expr);
}

Expr ExpressionParser::until() {
  Expr expr = start(Expr::Kind::until);
  const bool universal = tokens_.take().text == "A";
  tokens_.take();
  ++untils_;
  expr.operands.push_back(climb(Level::implication));
  --untils_;
  if (!tokens_.at("U") && !tokens_.at("W")) tokens_.expected("`U` or `W`");
  if (tokens_.take().text == "U") {
    expr.name = universal ? "AU" : "EU";
  } else {
    expr.name = universal ? "AW" : "EW";
  }
  expr.operands.push_back(climb(Level::implication));
  close("]");
  return finish(expr);
}

Expr ExpressionParser::quantifier() {
  Expr expr = start(Expr::Kind::quantifier);
  tokens_.take();
  if (tokens_.at("init")) tokens_.fail("`init` names the initial state; give this variable another name");
  expr.operands.push_back(state_variable());
  tokens_.expect("in");
  expr.operands.push_back(state_set());
  tokens_.expect(";");
  expr.operands.push_back(climb(Level::implication));
  return finish(expr);
}

Expr ExpressionParser::state_set() {
  if (tokens_.accept("{")) {
    Expr members = climb(Level::implication);
    close("}");
    return members;
  }
  if (!tokens_.at("FUT") && !tokens_.at("PAST")) tokens_.expected("a set: `{f}`, `FUT(s)` or `PAST(s)`");
  Expr expr = start(Expr::Kind::reach);
  tokens_.take();
  tokens_.expect("(");
  expr.operands.push_back(state_variable());
  tokens_.expect(")");
  return finish(expr);
}

Expr ExpressionParser::state_variable() {
  Expr variable = plain_name("a state variable");
  variable.kind = Expr::Kind::variable;
  return variable;
}

Expr ExpressionParser::anchored() {
  Expr expr = start(Expr::Kind::at);
  expr.operands.push_back(state_variable());
  tokens_.take();
  expr.operands.push_back(climb(Level::implication));
  return finish(expr);
}

Expr ExpressionParser::membership() {
  Expr expr = start(Expr::Kind::in_local);
  tokens_.take();
  expr.operands.push_back(indexed(name("`Automaton.State` or a state variable")));
  if (tokens_.accept(".")) {
    expr.operands.push_back(indexed(name("the name of a state")));
  } else if (expr.operands[0].operands.empty()) {
    expr.kind = Expr::Kind::is;
    expr.operands[0].kind = Expr::Kind::variable;
  } else {
    tokens_.expected("`.` and the name of a state");
  }
  return finish(expr);
}

}  // namespace lockstep::csm
