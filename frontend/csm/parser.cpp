#include "frontend/csm/parser.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <utility>

#include "frontend/csm/expression_parser.hpp"
#include "frontend/source/nearest.hpp"

namespace lockstep::csm {
namespace {

// In the order of Declaration::Kind.
constexpr auto kDeclarationWords = std::to_array<std::string_view>(
    {"const", "input", "automaton", "define", "fair", "property", "ltl", "assume", "ears"});

class ModelParser {
 public:
  ModelParser(const Source& source, Diagnostics& diagnostics)
      : tokens_(source, diagnostics), parser_(tokens_) {}

  void signals(std::size_t count) {
    try {
      for (; count != 0; --count) {
        Declaration& declared = declarations_.emplace_back();
        declared.kind = Declaration::Kind::signal;
        declared.head = parser_.indexed(signal_name("the name of a signal"));
        tokens_.expect(";");
      }
    } catch (const SyntaxError&) {
      while (!tokens_.at_end()) tokens_.take();
    }
  }

  std::vector<Declaration> run() {
    while (!tokens_.at_end()) {
      try {
        if (!tokens_.accept(";")) declaration();
      } catch (const SyntaxError&) {
        while (!at_declaration_or_end()) tokens_.take();
      }
    }
    return std::move(declarations_);
  }

 private:
  [[nodiscard]] std::size_t declaration_word() const {
    return std::find(kDeclarationWords.begin(), kDeclarationWords.end(), tokens_.current().text) -
           kDeclarationWords.begin();
  }

  [[nodiscard]] bool at_declaration_or_end() const {
    return tokens_.at_end() ||
           (declaration_word() < kDeclarationWords.size() && tokens_.following().kind == Token::Kind::word);
  }

  [[noreturn]] void expected_one_of(std::string_view what, std::span<const std::string_view> words) {
    NearestName nearest(tokens_.current().text);
    for (const std::string_view word : words) nearest.consider(word);
    tokens_.expected(what, tokens_.at(nearest.best()) ? "" : nearest.hint());
  }

  void declaration() {
    if (tokens_.at("var")) tokens_.fail("a variable belongs to an automaton; declare it inside one");
    if (declaration_word() == kDeclarationWords.size()) {
      expected_one_of(
          "`const`, `input`, `automaton`, `define`, `assume`, `ears`, `fair`, `property` or `ltl`",
          kDeclarationWords);
    }
    const auto kind = static_cast<Declaration::Kind>(declaration_word());
    tokens_.take();
    do {
      Declaration declared;
      declared.kind = kind;
      fill(declared);
      declarations_.push_back(std::move(declared));
    } while (kind == Declaration::Kind::input && tokens_.accept(","));
  }

  void fill(Declaration& declared) {
    switch (declared.kind) {
      case Declaration::Kind::constant:
        declared.head = parser_.plain_name("the name of a constant");
        tokens_.expect("=");
        if (tokens_.at("[")) refuse_until(declared.head);
        declared.body = tokens_.at("[") ? parser_.table() : parser_.value();
        return;
      case Declaration::Kind::input:
        declared.head = parser_.ranged(signal_name("the name of an input"));
        declared.is_integer = tokens_.accept(":");
        if (declared.is_integer) declared.body = parser_.range();
        return;
      case Declaration::Kind::ears:
        if (!tokens_.at("keep") && !tokens_.at("drop"))
          expected_one_of("`keep` or `drop`", std::to_array<std::string_view>({"keep", "drop"}));
        declared.head = parser_.name({});
        return;
      case Declaration::Kind::automaton:
        declared.head = parser_.family(parser_.name("the name of an automaton"));
        automaton(declared);
        return;
      default:
        declared.head = parser_.family(declared.kind == Declaration::Kind::define ? signal_name("a name")
                                                                                  : parser_.name("a name"));
        if (!tokens_.accept(":"))
          tokens_.expected(fmt::format("`:` after the name `{}`", declared.head.name));
        declared.body =
            declared.kind == Declaration::Kind::ltl ? parser_.linear_formula() : parser_.formula();
    }
  }

  void refuse_until(const Head& table) {
    if (table.name == "A" || table.name == "E")
      tokens_.report(table.begin,
                     fmt::format("`{}[` opens an until, so a table needs another name", table.name));
  }

  Expr signal_name(std::string_view what) {
    if (tokens_.at("U") || tokens_.at("W") || tokens_.at("FUT") || tokens_.at("PAST")) {
      tokens_.expected(what, ", which is an operator");
    }
    if ((tokens_.at("A") || tokens_.at("E")) && tokens_.following().text == "[") {
      tokens_.expected(what, ", which opens an until when `[` follows");
    }
    return parser_.plain_name(what);
  }

  Expr state_name() {
    constexpr std::string_view kWhat = "the name of a state";
    if (tokens_.at("when") || tokens_.at("otherwise") || tokens_.at("emits")) tokens_.expected(kWhat);
    return parser_.name(kWhat);
  }

  void automaton(Declaration& declared) {
    tokens_.expect("{");
    while (!tokens_.accept("}")) {
      try {
        member(declared);
      } catch (const SyntaxError&) {
        while (!at_declaration_or_end() && !tokens_.at("state")) tokens_.take();
        if (!tokens_.at("state")) return;
      }
    }
  }

  void member(Declaration& declared) {
    if (tokens_.accept("state")) {
      declared.states.push_back(state());
    } else if (tokens_.at("initial")) {
      if (declared.initial) tokens_.fail("this automaton already has an `initial` state");
      tokens_.take();
      declared.initial = parser_.indexed(state_name());
    } else if (tokens_.accept("var")) {
      do {
        declared.variables.push_back(variable());
      } while (tokens_.accept(","));
    } else if (!tokens_.accept(";")) {
      expected_one_of("`state` or `}`", std::to_array<std::string_view>({"state", "initial", "var"}));
    }
  }

  VariableSyntax variable() {
    VariableSyntax variable;
    variable.head = parser_.family(signal_name("the name of a variable"));
    const std::string_view name = variable.head.name;
    if (!tokens_.accept(":")) tokens_.expected(fmt::format("a range, as in `var {}: 0..3 = 0`", name));
    variable.range = parser_.range();
    if (!tokens_.accept("=")) tokens_.expected(fmt::format("`=` and the first value of `{}`", name));
    variable.initial = parser_.value();
    return variable;
  }

  StateSyntax state() {
    StateSyntax state;
    state.head = parser_.family(state_name());
    if (tokens_.accept("emits")) {
      do {
        Expr signal = parser_.indexed(signal_name("the name of a signal"));
        state.emits.push_back({std::move(signal), condition()});
      } while (tokens_.accept(","));
    }
    if (!tokens_.accept("{")) expected_one_of("`{`", std::to_array<std::string_view>({"emits", "when"}));
    while (!tokens_.accept("}")) {
      if (!tokens_.accept(";")) state.arcs.push_back(arc());
    }
    return state;
  }

  Expr condition() { return tokens_.accept("when") ? parser_.guard() : parser_.constant_true(); }

  ArcSyntax arc() {
    ArcSyntax arc;
    if (tokens_.following().text == ":=")
      tokens_.fail("assignments follow `do`, with commas between them, as in `-> S do x := 1, y := 2`");
    if (tokens_.accept("else")) arc.order = ArcSyntax::Order::after_others;
    if (tokens_.accept("for")) {
      arc.binders = parser_.binders();
      if (tokens_.accept("else")) arc.order = ArcSyntax::Order::in_turn;
    } else if (!tokens_.at("->") && arc.order == ArcSyntax::Order::any) {
      expected_one_of("an arc or `}`",
                      std::to_array<std::string_view>({"for", "when", "otherwise", "else", "do"}));
    }
    tokens_.expect("->");
    arc.target = parser_.indexed(state_name());
    if (!tokens_.accept("otherwise")) arc.guard = condition();
    if (!tokens_.accept("do")) return arc;
    arc.effect.begin = tokens_.current().begin;
    do {
      arc.assignments.push_back(assignment());
    } while (tokens_.accept(","));
    arc.effect.end = tokens_.previous_end();
    if (tokens_.at("when")) tokens_.fail("the guard comes first, as in `-> S when g do x := 1`");
    return arc;
  }

  AssignmentSyntax assignment() {
    AssignmentSyntax assignment;
    if (tokens_.accept("for")) assignment.binders = parser_.binders();
    assignment.target = parser_.reference("the name of a variable");
    if (tokens_.at("=")) tokens_.fail("an assignment is written with `:=`");
    tokens_.expect(":=");
    assignment.value = parser_.value();
    return assignment;
  }

  Tokens tokens_;
  ExpressionParser parser_;
  std::vector<Declaration> declarations_;
};

}  // namespace

std::vector<Declaration> parse_model(const Source& source, Diagnostics& diagnostics, std::size_t signals) {
  ModelParser parser(source, diagnostics);
  parser.signals(signals);
  std::vector<Declaration> declarations = parser.run();
  diagnostics.throw_if_any();
  return declarations;
}

Declaration parse_formula(const Source& source, Diagnostics& diagnostics) {
  Tokens tokens(source, diagnostics);
  Declaration formula;
  try {
    ExpressionParser parser(tokens);
    const bool linear = tokens.at("ltl") && parser.before_operand() && tokens.accept("ltl");
    formula.kind = linear ? Declaration::Kind::ltl : Declaration::Kind::property;
    formula.body = linear ? parser.linear_formula() : parser.formula();
    tokens.accept(";");
    if (!tokens.at_end()) tokens.expected("the end of the formula");
  } catch (const SyntaxError&) {
    formula = {};
  }
  diagnostics.throw_if_any();
  return formula;
}

}  // namespace lockstep::csm
