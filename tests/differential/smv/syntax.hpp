// The syntax tree of a generated SMV module.
//
// The product sees only the text that it prints as, and the interpreter only the tree, so the two share
// nothing, not even a parser.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "tests/differential/paths/formula.hpp"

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
  running,  // of the instance `value`; its operand is the selector
  set, range, cases,  // the operands of `cases` are a condition and a value, in turn
  negation, both, either, differ, implies, iff,
  equal, unequal, less, at_most, greater, at_least, in,
  plus, minus, times, divide, modulo, shift_left, least, most, magnitude, to_int,
  ex, ax, ef, af, eg, ag, eu, au,
  x, f, g, u, v, y, z, o, h, s, t,
};
// clang-format on

using paths::Bounds;

struct Expr {
  Op op = Op::constant;
  Sort sort;
  std::vector<Expr> operands = {};    // a define has its body here
  int value = 0;                      // a constant, or the number of a variable or a define
  std::optional<Bounds> bounds = {};  // of a temporal operator
};

// An instance of a module of its own, which gets all that it does not declare as parameters. Instance 0 is
// `main`, and a parent comes before its children.
struct Instance {
  int parent = 0;
  bool is_process = true;
};

// Something that is written in the module of an instance.
struct Placed {
  int instance = 0;
  Expr expr;
};

struct Variable {
  enum class Role { state, frozen, input };

  Role role = Role::state;
  Sort sort;
  std::vector<int> values;  // ascending
  std::optional<Expr> init = {};
  std::optional<Expr> next = {};
  std::optional<Expr> always = {};  // `x := e`
  int instance = 0;                 // where it is declared, with `init` and `always`
  std::vector<Placed> nexts = {};   // in place of `next` if there are processes; at most one in each
};

struct Spec {
  enum class Kind { invariant, ctl, ltl, min, max };

  Kind kind = Kind::invariant;
  Expr formula;
  Expr goal = {};  // of a COMPUTE, which starts where `formula` is true

  [[nodiscard]] bool is_invariant() const { return kind == Kind::invariant; }
  [[nodiscard]] bool is_compute() const { return kind == Kind::min || kind == Kind::max; }
};

struct Compassion {
  Expr request;
  Expr response;
};

struct Module {
  std::vector<Variable> variables;
  std::vector<Expr> defines;
  std::vector<Expr> init;
  std::vector<Expr> invar;
  std::vector<Expr> trans;
  std::vector<Expr> fairness;
  std::vector<Compassion> compassion;
  std::vector<Spec> specs;
  std::vector<Instance> instances = {{}};
  std::optional<int> selector;  // the input whose value is the instance that runs, if there are processes

  [[nodiscard]] int size() const { return static_cast<int>(variables.size()); }
  [[nodiscard]] bool is_input(int variable) const {
    return variables[variable].role == Variable::Role::input;
  }
  [[nodiscard]] Expr read(int variable) const {
    return {Op::variable, variables[variable].sort, {}, variable};
  }
  [[nodiscard]] Expr running(int instance) const {
    return {Op::running, kBoolean, {read(selector.value())}, instance};
  }
  [[nodiscard]] int process_of(int instance) const {
    return instances[instance].is_process ? instance : process_of(instances[instance].parent);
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

// The formula that the shared judge of LTL takes, whose atoms are appended to `atoms`; and the way back.
paths::Formula to_linear(const Expr& formula, std::vector<Expr>& atoms);
Expr from_linear(const paths::Formula& formula, const std::vector<Expr>& atoms);

}  // namespace naive::smv
