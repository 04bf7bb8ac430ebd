// Parses integers, guards and formulas by precedence climbing. They share one grammar; which operators
// suit which place is for the resolver to say.
#pragma once

#include <string_view>
#include <vector>

#include "frontend/csm/syntax.hpp"
#include "frontend/csm/tokens.hpp"

namespace lockstep::csm {

class ExpressionParser {
 public:
  explicit ExpressionParser(Tokens& tokens) : tokens_(tokens) {}

  Expr formula();
  Expr linear_formula();
  Expr guard();  // ends before `->`, which starts the next arc
  Expr value();  // likewise; it may be any expression, where `integer` stops before a comparison or `?`
  Expr integer();
  Expr range();
  Expr table();
  Expr reference(std::string_view what);  // a name with its indices, or `Automaton.variable`

  Expr name(std::string_view what);        // any word: states and automata may be named like keywords
  Expr plain_name(std::string_view what);  // one that can stand in an expression
  Expr indexed(Expr name);                 // adds `[i, j]`, if it follows
  Head family(Expr name);                  // adds `[i in a..b, j in c..d]`, if it follows
  Head ranged(Expr name);                  // adds `[a..b, c..d]`, if it follows
  std::vector<Expr> binders();

  [[nodiscard]] Expr constant_true() const;

  // Whether an operand follows the current word, which therefore is no name.
  [[nodiscard]] bool before_operand() const;

 private:
  // Loosest first.
  enum class Level : std::uint8_t {
    implication,
    equivalence,
    choice,
    disjunction,
    conjunction,
    until,
    comparison,
    sum,
    product,
    primary
  };

  struct Infix;
  using Item = Expr (ExpressionParser::*)();

  [[nodiscard]] const Infix* infix() const;
  Expr climb(Level least);
  void extend(Expr& left, Level least);
  Expr operand(Level least);
  Expr primary();
  Expr number();
  Expr fold_over();
  Expr binder();
  Expr call();
  Expr index();
  void choose(Expr& test);
  [[nodiscard]] bool at_field() const;

  // These are in temporal_parser.cpp.
  void refuse_joined_operators();
  Expr prefixed();
  void bounds(Expr& expr);
  [[nodiscard]] bool at_linear_prefix() const;
  Expr linear_prefixed();
  Expr until();
  Expr quantifier();
  Expr state_set();
  Expr state_variable();
  Expr anchored();
  Expr membership();

  std::vector<Expr> list(Item item);
  Expr bracketed(Expr name, Item item);
  void close(std::string_view bracket);
  [[nodiscard]] Expr start(Expr::Kind kind) const;
  Expr finish(Expr& expr) const;

  Tokens& tokens_;
  bool in_guard_ = false;
  bool in_ltl_ = false;
  std::uint32_t choices_ = 0;  // open ones that still lack their `:`
  std::uint32_t depth_ = 0;
  std::uint32_t untils_ = 0;  // open ones that still lack their `U` or `W`
};

}  // namespace lockstep::csm
