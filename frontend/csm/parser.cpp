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
constexpr auto kDeclarationWords =
    std::to_array<std::string_view>({"const", "input", "automaton", "define", "fair", "property", "ltl"});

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
    if (declaration_word() == kDeclarationWords.size()) {
      expected_one_of("`const`, `input`, `automaton`, `define`, `fair`, `property` or `ltl`",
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
        declared.body = parser_.integer();
        return;
      case Declaration::Kind::input:
        declared.head = parser_.ranged(signal_name("the name of an input"));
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
    } else if (!tokens_.accept(";")) {
      expected_one_of("`state` or `}`", std::to_array<std::string_view>({"state", "initial"}));
    }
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
    if (tokens_.accept("for")) {
      arc.binders = parser_.binders();
    } else if (!tokens_.at("->")) {
      expected_one_of("an arc or `}`", std::to_array<std::string_view>({"for", "when", "otherwise"}));
    }
    tokens_.expect("->");
    arc.target = parser_.indexed(state_name());
    if (!tokens_.accept("otherwise")) arc.guard = condition();
    return arc;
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
