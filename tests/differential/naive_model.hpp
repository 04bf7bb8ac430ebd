// Models and formulas as the naive checker holds them. Nothing here comes from the engine: the product
// gets each model as .csm text.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace naive {

// Guards use the operators up to `implies`, less that one; formulas of CTL use all but `input`.
enum class Op : std::uint8_t {
  truth,
  signal,  // a
  input,   // a
  negation,
  both,
  either,
  iff,
  implies,
  in_state,  // automaton a is in state b
  in_group,  // automaton a is in a state of group b
  is,        // in variable a; variable 0 is `init`
  at,        // variable a: f
  future,    // of variable a
  past,      // of variable a
  exists,    // variable a in operand 0; operand 1
  forall,
  ex,
  ef,
  eg,
  eu,
  ew,
  ex_move,  // the moves are of automaton a
  ax,
  af,
  ag,
  au,
  aw,
  ax_move,
};

struct Expr {
  Op op = Op::truth;
  std::vector<Expr> operands = {};
  int a = 0;
  int b = 0;
};

inline Expr operator!(const Expr& f) { return {Op::negation, {f}}; }
inline Expr operator&(const Expr& f, const Expr& g) { return {Op::both, {f, g}}; }
inline Expr operator|(const Expr& f, const Expr& g) { return {Op::either, {f, g}}; }

bool is_propositional(const Expr& f);

using Bits = std::uint32_t;  // a set of signals or of inputs

struct Arc {
  Expr guard;
  int target = 0;
};

struct State {
  Bits emits = 0;
  std::vector<Arc> arcs = {};
};

struct Automaton {
  std::vector<State> states;
  int initial = 0;
  int group_size = 1;  // so many consecutive states are printed as one family

  [[nodiscard]] int size() const { return static_cast<int>(states.size()); }
  [[nodiscard]] std::string state_name(int state) const;
};

struct Model {
  int signals = 0;
  int inputs = 0;
  std::vector<Automaton> automata;
  std::vector<Expr> fairness;
  std::vector<Expr> properties;
  bool keep_ears = false;
  bool strong_fairness = false;
};

inline std::string signal_name(int n) { return "p" + std::to_string(n); }
inline std::string input_name(int n) { return "x" + std::to_string(n); }
inline std::string automaton_name(int n) { return "M" + std::to_string(n); }

std::string text_of(const Model& model, const Expr& f);
std::string to_csm(const Model& model);

}  // namespace naive
