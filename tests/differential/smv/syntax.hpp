// The syntax tree of a generated SMV module.
//
// The product sees only the text that it prints as, and the interpreter only the tree, so the two share
// nothing, not even a parser.
#pragma once

#include <optional>
#include <string>
#include <vector>

namespace naive::smv {

// Every value is an int: 0 or 1, a number, the number of a symbol, or what a word stands for.
struct Sort {
  enum class Kind { boolean, integer, symbol, word };

  Kind kind = Kind::boolean;
  int width = 0;  // of a word
  bool is_signed = false;

  bool operator==(const Sort&) const = default;
};

inline constexpr Sort kBoolean{Sort::Kind::boolean};
inline constexpr Sort kInteger{Sort::Kind::integer};
inline constexpr Sort kSymbol{Sort::Kind::symbol};
inline constexpr int kSymbols = 6;

// clang-format off
enum class Op {
  constant, variable, define, next,
  set, range, cases,  // the operands of `cases` are a condition and a value, in turn
  negation, both, either, differ, implies, iff,
  equal, unequal, less, at_most, greater, at_least, in,
  plus, minus, times, divide, modulo, shift_left, least, most, magnitude, to_int,
  ex, ax, ef, af, eg, ag, eu, au,
  x, f, g, u, v,
};
// clang-format on

struct Bounds {
  int low = 0;
  int high = 0;
};

struct Expr {
  Op op = Op::constant;
  Sort sort;
  std::vector<Expr> operands = {};    // a define has its body here
  int value = 0;                      // a constant, or the number of a variable or a define
  std::optional<Bounds> bounds = {};  // of a temporal operator
};

struct Variable {
  enum class Role { state, frozen, input };

  Role role = Role::state;
  Sort sort;
  std::vector<int> values;  // ascending
  std::optional<Expr> init = {};
  std::optional<Expr> next = {};
  std::optional<Expr> always = {};  // `x := e`
};

struct Spec {
  enum class Kind {
    invariant,
    step_ltl,  // an invariant, written as `LTLSPEC G`
    ctl,
    ltl,
  };

  Kind kind = Kind::invariant;
  Expr formula;
  bool may_be_unsupported = false;

  [[nodiscard]] bool is_invariant() const { return kind == Kind::invariant || kind == Kind::step_ltl; }
};

struct Module {
  std::vector<Variable> variables;
  std::vector<Expr> defines;
  std::vector<Expr> init;
  std::vector<Expr> invar;
  std::vector<Expr> trans;
  std::vector<Expr> fairness;
  std::vector<Spec> specs;

  [[nodiscard]] int size() const { return static_cast<int>(variables.size()); }
  [[nodiscard]] bool is_input(int variable) const {
    return variables[variable].role == Variable::Role::input;
  }
  [[nodiscard]] Expr read(int variable) const {
    return {Op::variable, variables[variable].sort, {}, variable};
  }
};

inline Expr constant(Sort sort, int value) { return {Op::constant, sort, {}, value}; }
inline Expr number(int value) { return constant(kInteger, value); }
inline Expr truth(bool value) { return constant(kBoolean, value ? 1 : 0); }

// The sort follows from the operator and the operands.
Expr make(Op op, std::vector<Expr> operands);

// `value`, wrapped around if `sort` is a word.
int wrap(Sort sort, int value);

bool is_temporal(const Expr& expr);

// Whether it reads an input, or the next value of a variable that can change.
bool reads_step(const Module& module, const Expr& expr);

// As they appear in the text, and in traces.
std::string name_of(int variable);
std::string spelling(Sort sort, int value);

std::string text_of(const Module& module);

}  // namespace naive::smv
