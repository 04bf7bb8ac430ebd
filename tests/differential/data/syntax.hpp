// Models with variables, as the judge holds them. Nothing here comes from the product, which gets .csm text.
//
// Things are named by their numbers: `M0` is an automaton, `S0` a state, `v0` a variable, `p0` a signal, `x0`
// an input, `d0` a define and `T0` a table. A bound index is named by its depth, from `i0` on.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "tests/differential/paths/formula.hpp"

namespace naive::data {

struct Range {
  int low = 0;
  int high = 0;

  [[nodiscard]] int size() const { return high - low + 1; }
  [[nodiscard]] bool has(long value) const { return low <= value && value <= high; }
  [[nodiscard]] bool covers(Range other) const { return has(other.low) && has(other.high); }
};

using Family = std::vector<Range>;  // one range for each index; empty for a single thing
using Indices = std::vector<int>;

// The last index runs fastest.
std::vector<Indices> members_of(const Family& family);

// Such as `v0[1,2]`.
std::string name_of(char letter, int number, const Indices& indices = {});

// clang-format off
enum class Op {
  number, truth,                  // of value a
  index,                          // of depth a
  input, signal, define, table,   // a; the operands are indices
  own,                            // variable b of the automaton in which it stands, which is a
  variable,                       // b of automaton a; the indices of the automaton come first
  in_state,                       // automaton a is in a state of family b
  initial,
  minus, negation, min, max, pow,
  add, subtract, multiply, divide, remainder,
  equal, unequal, less, at_most, greater, at_least,
  both, either, implies, iff,
  choice,
  count, any, all,                // bind the next index to `range`
  // From here on only in CTL. States are numbered by the depth of their quantifiers, and 0 is `init`.
  is, at, future, past,           // of state a
  exists, forall,                 // state a in operand 0
  ex, ef, eg, ax, af, ag,         // F and G count the ticks of `range`, if there is one
  eu, ew, au, aw,
  ex_move, ax_move,               // of automaton a, whose indices follow the formula
};
// clang-format on

struct Expr {
  Op op = Op::truth;
  std::vector<Expr> operands = {};
  int a = 0;
  int b = 0;
  std::optional<Range> range = {};
};

inline Expr number(int value) { return {Op::number, {}, value}; }
inline Expr truth(bool value) { return {Op::truth, {}, value ? 1 : 0}; }
inline Expr operator!(const Expr& f) { return {Op::negation, {f}}; }
inline Expr operator&(const Expr& f, const Expr& g) { return {Op::both, {f, g}}; }
inline Expr operator|(const Expr& f, const Expr& g) { return {Op::either, {f, g}}; }

// Whether `test` accepts it or any part of it. Defines are not looked into.
template <class Test>
bool contains(const Expr& expr, Test test) {
  for (const Expr& operand : expr.operands) {
    if (contains(operand, test)) return true;
  }
  return test(expr);
}

inline bool is_proposition(const Expr& f) {
  return !contains(f, [](const Expr& part) { return part.op >= Op::is; });
}

struct Variable {
  Family family;
  Range range;
  Expr first;
};

struct Assignment {
  int variable = 0;
  std::vector<Expr> indices;
  Expr value;
  Family loop = {};  // of its `for`
};

struct Arc {
  enum class Kind { plain, otherwise, else_for, for_else };  // without a `for`, the last two are the same

  Kind kind = Kind::plain;
  std::optional<Expr> guard = {};
  int target = 0;
  std::vector<Expr> indices = {};  // of the target
  std::vector<Assignment> assignments = {};
  Family loop = {};
};

struct Emission {
  Expr signal;
  std::optional<Expr> condition;
};

struct State {
  Family family;
  std::vector<Emission> emissions;
  std::vector<Arc> arcs;
};

struct Automaton {
  Family family;
  std::vector<Variable> variables;
  std::vector<State> states;  // it starts in the first
};

struct Input {
  Family family;
  std::optional<Range> range;  // none for a Boolean
};

struct Define {
  Family family;
  Expr body;
  std::optional<Range> range;  // for an integer, one that has all its values
  bool reads_inputs = false;
};

struct Property {
  std::vector<Expr> parts;  // a formula of CTL, or the atoms of `linear`
  std::optional<paths::Formula> linear = {};

  [[nodiscard]] bool has_bounds() const;  // of CTL
};

struct Model {
  std::vector<std::vector<int>> tables;
  std::vector<Input> inputs;
  std::vector<Family> signals;
  std::vector<Define> defines;
  std::vector<Automaton> automata;
  std::vector<Expr> assumptions;
  std::vector<Expr> fairness;
  std::vector<Property> properties;
  std::optional<bool> keeps_ears;  // its `ears` line
  std::optional<Expr> unread;      // one more define, which only traces show

  [[nodiscard]] bool reads_inputs(const Expr& expr) const;
  [[nodiscard]] bool has_fairness_on_inputs() const;
};

// With brackets round every operator.
std::string to_csm(const Model& model);

}  // namespace naive::data
