// A .csm file as it is written, before its families are expanded. Names are views of the source text.
//
// A chain of operators of one level is a single node, so a tree is no deeper than its text is nested.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

namespace lockstep::csm {

struct Expr {
  enum class Kind : std::uint8_t {
    invalid,  // its error has been reported
    number,   // `value`
    index,    // the binder at depth `value`; the resolver makes these
    arithmetic,
    call,      // `name` is min, max or pow, of two operands
    count,     // binders, then a condition
    choice,    // operands[0] ? operands[1] : operands[2]
    list,      // the entries of a table; once resolved, `value` numbers the table
    element,   // `name`[operands[0]] of the table `value`; the resolver makes these
    quantity,  // as `name`, for an integer input or define; likewise
    field,     // the variable operands[0].operands[1], or operands[0] of the automaton in hand
    comparison,
    truth,  // `value`
    name,   // `name`[operands]; once resolved, `value` numbers the name
    negation,
    conjunction,
    disjunction,
    equivalence,
    implication,
    any,          // binders, then the body
    all,          // the same
    conditional,  // a choice between conditions; the resolver makes these
    binder,       // `name` in operands[0]..operands[1]
    in_local,     // in operands[0].operands[1]
    temporal,     // `name` is AG, AF, AX, EG, EF or EX; a bounded one has its two bounds first
    until,        // `name` is AU, AW, EU or EW
    move,         // `name`[operands[0]] operands[1]
    quantifier,   // `name` operands[0] in operands[1]; operands[2]
    variable,     // a state variable; once resolved, `value` is its depth, and 0 for `init`
    reach,        // `name` is FUT or PAST, of operands[0]
    at,           // operands[0]: operands[1]
    is,           // in operands[0]
    linear,  // `name` is an operator of LTL, over one formula or two; a bounded one has its two bounds first
  };

  // How an operand of `arithmetic` or `comparison` combines with what stands to its left.
  enum class Link : std::uint8_t {
    plus,
    minus,
    times,
    divide,
    modulo,
    equal,
    unequal,
    less,
    at_most,
    greater,
    at_least
  };

  Kind kind = Kind::invalid;
  Link link = Link::plus;
  bool dependent = false;  // a binder whose range mentions an earlier binder of its list
  bool varies = false;     // once resolved: its value can change while the model runs
  std::uint32_t begin = 0;
  std::uint32_t end = 0;
  std::int64_t value = 0;
  std::string_view name;
  std::vector<Expr> operands;

  void become_number(std::int64_t number) {
    kind = Kind::number;
    value = number;
    operands = {};
  }
};

// `in init` is none, as the state in hand settles it.
inline bool has_temporal_operator(const Expr& expr) {
  if (expr.kind == Expr::Kind::is && expr.operands[0].name == "init") return false;
  return expr.kind >= Expr::Kind::temporal || std::ranges::any_of(expr.operands, has_temporal_operator);
}

using Binders = std::span<const Expr>;

// A declared name. Its operands are binders, with one member for each of their values.
using Head = Expr;

struct AssignmentSyntax {
  std::vector<Expr> binders;
  Expr target;
  Expr value;
};

struct ArcSyntax {
  enum class Order : std::uint8_t {
    any,
    after_others,  // `else ->` or `else for ... ->`
    in_turn,       // `for ... else ->`: each member comes after the earlier ones too
  };

  Order order = Order::any;
  std::vector<Expr> binders;
  Expr target;
  std::optional<Expr> guard;  // none for `otherwise`
  std::vector<AssignmentSyntax> assignments;
  Expr effect;  // only the place of their text
};

struct EmitSyntax {
  Expr signal;
  Expr condition;
};

struct StateSyntax {
  Head head;
  std::vector<EmitSyntax> emits;
  std::vector<ArcSyntax> arcs;
};

struct VariableSyntax {
  Head head;
  Expr range;  // a binder without a name
  Expr initial;
};

struct Declaration {
  // A file cannot declare a `signal`, which no state emits. A caller of the library gives it its values.
  enum class Kind : std::uint8_t {
    constant,
    input,
    automaton,
    define,
    fair,
    property,
    ltl,
    assume,
    ears,
    signal
  };

  Kind kind = Kind::constant;
  Head head;                    // for `ears`, the word that follows
  Expr body;                    // of an input, its range if it has one; none for automata
  bool is_integer = false;      // an input with a range, or a define once it is resolved
  std::optional<Expr> initial;  // this and the following are for automata
  std::vector<VariableSyntax> variables;
  std::vector<StateSyntax> states;

  [[nodiscard]] bool is_property() const { return kind == Kind::property || kind == Kind::ltl; }
};

}  // namespace lockstep::csm
