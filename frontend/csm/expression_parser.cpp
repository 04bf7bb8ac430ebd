#include "frontend/csm/expression_parser.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <utility>

namespace lockstep::csm {

struct ExpressionParser::Infix {
  std::string_view text;
  Level level;
  Expr::Kind kind;
  Expr::Link link = Expr::Link::plus;
};

const ExpressionParser::Infix* ExpressionParser::infix() const {
  using enum Expr::Kind;
  using enum Expr::Link;
  static constexpr auto kInfixes = std::to_array<Infix>({
      {"->", Level::implication, implication},
      {"<->", Level::equivalence, equivalence},
      {"?", Level::choice, choice},
      {"|", Level::disjunction, disjunction},
      {"&", Level::conjunction, conjunction},
      {"==", Level::comparison, comparison, equal},
      {"!=", Level::comparison, comparison, unequal},
      {"<", Level::comparison, comparison, less},
      {"<=", Level::comparison, comparison, at_most},
      {">", Level::comparison, comparison, greater},
      {">=", Level::comparison, comparison, at_least},
      {"+", Level::sum, arithmetic, plus},
      {"-", Level::sum, arithmetic, minus},
      {"*", Level::product, arithmetic, times},
      {"/", Level::product, arithmetic, divide},
      {"%", Level::product, arithmetic, modulo},
  });
  static constexpr Infix kUntil{"U", Level::until, linear};
  if (in_ltl_ && tokens_.current().is_one_letter_of("UWVST")) return &kUntil;
  if (tokens_.current().kind != Token::Kind::symbol || (in_guard_ && tokens_.at("->"))) return nullptr;
  for (const Infix& candidate : kInfixes) {
    if (tokens_.at(candidate.text)) return &candidate;
  }
  return nullptr;
}

Expr ExpressionParser::start(Expr::Kind kind) const {
  Expr expr;
  expr.kind = kind;
  expr.begin = tokens_.current().begin;
  expr.name = tokens_.current().text;
  return expr;
}

Expr ExpressionParser::finish(Expr& expr) const {
  expr.end = tokens_.previous_end();
  return std::move(expr);
}

Expr ExpressionParser::constant_true() const {
  Expr expr = start(Expr::Kind::truth);
  expr.value = 1;
  return expr;
}

Expr ExpressionParser::formula() {
  in_guard_ = in_ltl_ = false;
  untils_ = choices_ = 0;
  return climb(Level::implication);
}

Expr ExpressionParser::linear_formula() {
  in_guard_ = false;
  in_ltl_ = true;
  choices_ = 0;
  Expr whole = climb(Level::implication);
  in_ltl_ = false;
  return whole;
}

Expr ExpressionParser::guard() {
  in_guard_ = true;
  in_ltl_ = false;
  choices_ = 0;
  return climb(Level::implication);
}

Expr ExpressionParser::value() {
  in_guard_ = true;
  in_ltl_ = false;
  return index();
}

Expr ExpressionParser::index() { return climb(Level::choice); }
Expr ExpressionParser::integer() { return climb(Level::sum); }

Expr ExpressionParser::table() {
  Expr expr = start(Expr::Kind::list);
  tokens_.expect("[");
  do {
    tokens_.enforce(kTableLimit, expr.operands.size() + 1);
    expr.operands.push_back(value());
  } while (tokens_.accept(",") && !tokens_.at("]"));
  tokens_.expect("]");
  return finish(expr);
}

Expr ExpressionParser::climb(Level least) {
  struct Descent {
    std::uint32_t& depth;
    ~Descent() { --depth; }
  } const descent{++depth_};
  tokens_.enforce(kNestingLimit, depth_);
  Expr left = operand(least);
  extend(left, least);
  return left;
}

void ExpressionParser::extend(Expr& left, Level least) {
  std::uint32_t untils = 0;  // each is a node above the ones before
  for (const Infix* op = infix(); op != nullptr && op->level >= least;) {
    const Level level = op->level;
    if (level == Level::choice) {
      choose(left);
      op = infix();
      continue;
    }
    Expr chain = start(op->kind);
    chain.begin = left.begin;
    chain.operands.push_back(std::move(left));
    for (; op != nullptr && op->level == level; op = infix()) {
      if (level == Level::until && chain.operands.size() == 2) break;
      if (level == Level::until) tokens_.enforce(kNestingLimit, depth_ + ++untils);
      if (level == Level::comparison && chain.operands.size() == 2) {
        tokens_.fail("comparisons do not chain; join them with `&`");
      }
      tokens_.take();
      chain.operands.push_back(climb(static_cast<Level>(static_cast<int>(level) + 1)));
      chain.operands.back().link = op->link;
    }
    left = finish(chain);
  }
  if (least < Level::sum && tokens_.at("=")) tokens_.fail("`=` is not an operator; write `==` or `<->`");
  if (least == Level::implication && tokens_.at("R")) {
    tokens_.fail(in_ltl_ ? "release is written `V`"
                         : "there is no release operator; for `A[p R q]` write `A[q W (p & q)]`");
  }
  if (least == Level::implication && untils_ == 0 && (tokens_.at("U") || tokens_.at("W"))) {
    tokens_.fail(fmt::format("`{0}` needs a path quantifier, as in `A[p {0} q]` or `E[p {0} q]`",
                             tokens_.current().text));
  }
}

// In `c ? s : t`, the `s:` is no anchor.
void ExpressionParser::choose(Expr& test) {
  Expr expr = start(Expr::Kind::choice);
  expr.begin = test.begin;
  expr.operands.push_back(std::move(test));
  tokens_.take();
  ++choices_;
  expr.operands.push_back(climb(Level::choice));
  --choices_;
  tokens_.expect(":");
  expr.operands.push_back(climb(Level::choice));
  test = finish(expr);
}

// Whether a variable of an automaton starts here. An automaton may be named like an operator, as `A[0]` is.
bool ExpressionParser::at_field() const {
  constexpr int kMostTokens = 100;  // in its indices
  if (tokens_.current().kind != Token::Kind::word) return false;
  if (tokens_.following().text != "[") return tokens_.following().text == ".";
  Lexer rest = tokens_.beyond();
  for (int depth = 1, seen = 0; depth > 0; ++seen) {
    const Token token = rest.next();
    if (token.kind >= Token::Kind::stray || seen == kMostTokens) return false;
    depth += static_cast<int>(token.text == "[") - static_cast<int>(token.text == "]");
  }
  return rest.next().text == ".";
}

Expr ExpressionParser::operand(Level least) {
  if (least >= Level::sum || at_field()) return primary();
  const std::string_view text = tokens_.current().text;
  const std::string_view next = tokens_.following().text;
  if (in_ltl_ && at_linear_prefix()) return linear_prefixed();
  if (text == "!" || is_prefix_operator(text)) return prefixed();
  if ((text == "A" || text == "E") && next == "[") return until();
  if (text == "forall" || text == "exists") return quantifier();
  if (text == "in") return membership();
  if (tokens_.current().kind == Token::Kind::word && next == ":" && choices_ == 0) return anchored();
  if (!in_guard_) refuse_joined_operators();
  return primary();
}

Expr ExpressionParser::primary() {
  if (tokens_.current().kind == Token::Kind::number) return number();
  if (at_field()) return reference("the name of an automaton");
  const bool called = tokens_.following().text == "(";
  if (tokens_.at("any") || tokens_.at("all") || (called && tokens_.at("count"))) return fold_over();
  if (called && (tokens_.at("min") || tokens_.at("max") || tokens_.at("pow"))) return call();
  Expr expr = start(Expr::Kind::truth);
  if (tokens_.at("true") || tokens_.at("false")) {
    expr.value = tokens_.take().text == "true" ? 1 : 0;
  } else if (tokens_.accept("(")) {
    const std::uint32_t bracket = expr.begin;
    expr = climb(Level::implication);
    close(")");
    expr.begin = bracket;
  } else if (tokens_.at("-")) {
    expr.kind = Expr::Kind::arithmetic;
    expr.operands.push_back(start(Expr::Kind::number));
    tokens_.take();
    expr.operands.push_back(climb(Level::primary));
    expr.operands.back().link = Expr::Link::minus;
  } else {
    if (is_keyword(tokens_.current().text)) tokens_.expected("an expression");
    return reference("an expression");
  }
  return finish(expr);
}

Expr ExpressionParser::reference(std::string_view what) {
  Expr first = indexed(at_field() ? name(what) : plain_name(what));
  if (!tokens_.accept(".")) return first;
  Expr expr = start(Expr::Kind::field);
  expr.begin = first.begin;
  expr.operands.push_back(std::move(first));
  expr.operands.push_back(indexed(name("the name of a variable")));
  return finish(expr);
}

Expr ExpressionParser::call() {
  Expr expr = start(Expr::Kind::call);
  tokens_.take();
  tokens_.expect("(");
  expr.operands.push_back(index());
  if (!tokens_.accept(",")) tokens_.expected(fmt::format("a second operand, as in `{}(a, b)`", expr.name));
  expr.operands.push_back(index());
  close(")");
  return finish(expr);
}

Expr ExpressionParser::number() {
  Expr expr = start(Expr::Kind::number);
  if (std::from_chars(expr.name.data(), expr.name.data() + expr.name.size(), expr.value).ec != std::errc{}) {
    tokens_.report(expr.begin, "integer overflow: this number does not fit in 64 bits");
  }
  tokens_.take();
  return finish(expr);
}

Expr ExpressionParser::fold_over() {
  Expr expr = start(tokens_.at("any")   ? Expr::Kind::any
                    : tokens_.at("all") ? Expr::Kind::all
                                        : Expr::Kind::count);
  tokens_.take();
  tokens_.expect("(");
  expr.operands = binders();
  tokens_.expect(":");
  expr.operands.push_back(climb(Level::implication));
  close(")");
  return finish(expr);
}

void ExpressionParser::close(std::string_view bracket) {
  if (in_guard_ && tokens_.at("->")) {
    tokens_.expected(quote(bracket), "; a guard has no implication, so write `!a | b` for `a -> b`");
  }
  tokens_.expect(bracket);
}

Expr ExpressionParser::name(std::string_view what) {
  if (tokens_.current().kind != Token::Kind::word) tokens_.expected(what);
  Expr expr = start(Expr::Kind::name);
  tokens_.take();
  return finish(expr);
}

Expr ExpressionParser::plain_name(std::string_view what) {
  const Token token = tokens_.current();
  if (token.kind == Token::Kind::word && (is_keyword(token.text) || is_prefix_operator(token.text))) {
    tokens_.expected(what, is_keyword(token.text) ? ", which is a keyword" : ", which is an operator");
  }
  return name(what);
}

Expr ExpressionParser::binder() {
  const Expr variable = plain_name("the name of an index, as in `i in 0..3`");
  if (!tokens_.accept("in")) tokens_.expected(fmt::format("a range, as in `{} in 0..3`", variable.name));
  Expr expr = range();
  expr.name = variable.name;
  expr.begin = variable.begin;
  return expr;
}

Expr ExpressionParser::range() {
  Expr expr = start(Expr::Kind::binder);
  expr.name = {};
  expr.operands.push_back(integer());
  if (!tokens_.accept("..")) tokens_.expected("a range, as in `0..3`");
  expr.operands.push_back(integer());
  return finish(expr);
}

std::vector<Expr> ExpressionParser::list(Item item) {
  std::vector<Expr> items;
  do {
    tokens_.enforce(kIndexLimit, items.size() + 1);
    items.push_back((this->*item)());
  } while (tokens_.accept(","));
  return items;
}

Expr ExpressionParser::bracketed(Expr name, Item item) {
  if (!tokens_.accept("[")) return name;
  name.operands = list(item);
  tokens_.expect("]");
  return finish(name);
}

std::vector<Expr> ExpressionParser::binders() { return list(&ExpressionParser::binder); }
Expr ExpressionParser::indexed(Expr name) { return bracketed(std::move(name), &ExpressionParser::index); }
Head ExpressionParser::family(Expr name) { return bracketed(std::move(name), &ExpressionParser::binder); }
Head ExpressionParser::ranged(Expr name) { return bracketed(std::move(name), &ExpressionParser::range); }

}  // namespace lockstep::csm
