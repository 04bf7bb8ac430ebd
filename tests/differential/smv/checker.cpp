#include "tests/differential/smv/checker.hpp"

#include <algorithm>
#include <stdexcept>

namespace naive::smv {
namespace {

bool connect(Op op, bool a, bool b) {
  // clang-format off
  switch (op) {
    case Op::negation: return !a;
    case Op::both: return a && b;
    case Op::either: return a || b;
    case Op::differ: return a != b;
    case Op::implies: return !a || b;
    case Op::iff: return a == b;
    default: throw std::logic_error("this operator takes no temporal operand");
  }
  // clang-format on
}

Nodes connect(Op op, Nodes a, const Nodes& b) {
  for (std::size_t node = 0; node < a.size(); ++node) a[node] = connect(op, a[node], b[node]);
  return a;
}

Nodes operator&(const Nodes& a, const Nodes& b) { return connect(Op::both, a, b); }
Nodes operator|(const Nodes& a, const Nodes& b) { return connect(Op::either, a, b); }
Nodes operator~(const Nodes& a) { return connect(Op::negation, a, a); }

// The nodes from which a path through `hold` leads to `goal`.
Nodes reaching(const Graph& graph, const Nodes& hold, Nodes goal) {
  std::vector<int> open;
  for (int node = 0; node < graph.size(); ++node) {
    if (goal[node]) open.push_back(node);
  }
  for (std::size_t i = 0; i < open.size(); ++i) {
    for (const Graph::Arc& arc : graph.into[open[i]]) {
      if (goal[arc.from] || !hold[arc.from]) continue;
      goal[arc.from] = true;
      open.push_back(arc.from);
    }
  }
  return goal;
}

// The nodes that start a fair path within `hold`, after Emerson and Lei.
Nodes staying(const Graph& graph, Nodes hold) {
  for (Nodes before; before != hold;) {
    before = hold;
    for (int condition = 0; condition < std::max(graph.conditions, 1); ++condition) {
      const Mask wanted = graph.conditions == 0 ? 0 : Mask{1} << condition;
      Nodes meeting(hold.size());
      for (int node = 0; node < graph.size(); ++node) {
        for (const Graph::Arc& arc : graph.into[node]) {
          if (hold[node] && hold[arc.from] && (arc.fair & wanted) == wanted) meeting[arc.from] = true;
        }
      }
      hold = reaching(graph, hold, meeting);
    }
  }
  return hold;
}

// The same formula of LTL, with no temporal operators but X and U.
Expr with_x_and_u(Expr formula) {
  if (!is_temporal(formula)) return formula;
  for (Expr& operand : formula.operands) operand = with_x_and_u(operand);
  const Expr last = formula.operands.back();
  const auto negated = [](const Expr& expr) { return make(Op::negation, {expr}); };
  if (formula.bounds) {
    Expr unrolled = last;
    for (int time = formula.bounds->high - 1; time >= 0; --time) {
      unrolled = make(Op::x, {unrolled});
      if (time >= formula.bounds->low)
        unrolled = make(formula.op == Op::f ? Op::either : Op::both, {last, unrolled});
    }
    return unrolled;
  }
  if (formula.op == Op::f) return make(Op::u, {truth(true), last});
  if (formula.op == Op::g) return negated(make(Op::u, {truth(true), negated(last)}));
  if (formula.op == Op::v) return negated(make(Op::u, {negated(formula.operands[0]), negated(last)}));
  return formula;
}

// The tableau of Clarke, Grumberg and Hamaguchi. A guess has a bit for each X and U, which says whether the
// operand of the X, or the U itself, is true in the next state.
class Tableau {
 public:
  struct Reading {
    bool value = false;
    Mask earlier = 0;    // the guess that is right one step before
    Mask fulfilled = 0;  // the bits but those of a U that is true and still waits for its goal
  };

  Tableau(const Checker& checker, const Expr& formula) : root_(compile(checker, with_x_and_u(formula))) {}

  [[nodiscard]] int bits() const { return bits_; }

  [[nodiscard]] Reading read(int node, Mask guess) const {
    Reading reading;
    reading.value = evaluate(root_, node, guess, reading);
    return reading;
  }

 private:
  struct Term {
    Op op;
    std::vector<Term> operands = {};
    Nodes atom = {};  // if there are no operands
    Mask bit = 0;
  };

  Term compile(const Checker& checker, const Expr& formula) {
    if (!is_temporal(formula)) return {formula.op, {}, checker.where(formula)};
    Term term{formula.op};
    for (const Expr& operand : formula.operands) term.operands.push_back(compile(checker, operand));
    if (formula.op >= Op::x) term.bit = Mask{1} << bits_++;
    return term;
  }

  static bool evaluate(const Term& term, int node, Mask guess, Reading& reading) {
    if (term.operands.empty()) return term.atom[node];
    const bool first = evaluate(term.operands[0], node, guess, reading);
    const bool second = term.operands.size() == 2 && evaluate(term.operands[1], node, guess, reading);
    if (term.bit == 0) return connect(term.op, first, second);
    const bool later = (guess & term.bit) != 0;
    const bool value = term.op == Op::x ? later : second || (first && later);
    if (term.op == Op::x ? first : value) reading.earlier |= term.bit;
    if (term.op == Op::x || second || !value) reading.fulfilled |= term.bit;
    return value;
  }

  int bits_ = 0;
  Term root_;
};

}  // namespace

Checker::Checker(const Module& module, const StateSpace& space, Graph graph)
    : module_(module),
      space_(space),
      graph_(std::move(graph)),
      fair_(staying(graph_, Nodes(graph_.size(), true))) {}

bool Checker::holds(const Spec& spec) const {
  if (spec.is_invariant()) return holds_always(spec.formula);
  const Nodes good = spec.kind == Spec::Kind::ltl ? where_on_all_paths(spec.formula) : where(spec.formula);
  return std::ranges::all_of(graph_.initial, [&](int node) { return good[node] || !fair_[node]; });
}

// Neither fairness nor the dropping of ears takes a state or a step away from an invariant.
bool Checker::holds_always(const Expr& invariant) const {
  if (!reads_step(module_, invariant)) return where(invariant) == Nodes(graph_.size(), true);
  Interpreter interpreter(module_);
  bool broken = false;
  for (int node = 0; node < graph_.size() && !broken; ++node) {
    interpreter.steps(space_.states[graph_.state[node]], interpreter.open(), {&invariant, 1},
                      [&](const Valuation& /*next*/, Mask met) { broken = broken || met == 0; });
  }
  return !broken;
}

Nodes Checker::where_on_all_paths(const Expr& formula) const {
  const Tableau tableau(*this, formula);
  const int guesses = 1 << tableau.bits();
  Graph product;
  product.conditions = graph_.conditions + tableau.bits();
  for (int node = 0; node < graph_.size(); ++node) {
    for (int guess = 0; guess < guesses; ++guess) {
      const Tableau::Reading reading = tableau.read(node, guess);
      const int pair = product.add_node(graph_.state[node]);
      for (const Graph::Arc& arc : graph_.into[node]) {
        product.into[pair].push_back({arc.from * guesses + static_cast<int>(reading.earlier),
                                      arc.fair | reading.fulfilled << graph_.conditions});
      }
    }
  }
  const Nodes right = staying(product, Nodes(product.size(), true));
  Nodes good(graph_.size(), true);
  for (int pair = 0; pair < product.size(); ++pair) {
    if (right[pair] && !tableau.read(pair / guesses, pair % guesses).value) good[pair / guesses] = false;
  }
  return good;
}

Nodes Checker::where(const Expr& formula) const {
  if (formula.op >= Op::ex) return quantified(formula);
  if (is_temporal(formula)) {
    const Nodes first = where(formula.operands[0]);
    return connect(formula.op, first, formula.operands.size() == 2 ? where(formula.operands[1]) : first);
  }
  Interpreter interpreter(module_);
  Nodes nodes;
  for (const int state : graph_.state)
    nodes.push_back(interpreter.value_in(space_.states[state], formula) != 0);
  return nodes;
}

Nodes Checker::quantified(const Expr& formula) const {
  const Op op = formula.op;
  const bool some = op == Op::ex || op == Op::ef || op == Op::eg || op == Op::eu;
  const Nodes last = where(formula.operands.back());
  const Nodes all(graph_.size(), true);
  if (op == Op::ex || op == Op::ax) return after(some, last);
  if (op == Op::ef || op == Op::af) return until(some, all, last, formula.bounds);
  if (op == Op::eg || op == Op::ag) return ~until(!some, all, ~last, formula.bounds);
  return until(some, where(formula.operands[0]), last, formula.bounds);
}

// EX, or else AX.
Nodes Checker::after(bool some, const Nodes& targets) const {
  if (!some) return ~after(true, ~targets);
  Nodes sources(graph_.size());
  for (int node = 0; node < graph_.size(); ++node) {
    if (!targets[node] || !fair_[node]) continue;
    for (const Graph::Arc& arc : graph_.into[node]) sources[arc.from] = true;
  }
  return sources;
}

// EU, or else AU.
Nodes Checker::until(bool some, const Nodes& hold, const Nodes& goal, std::optional<Bounds> bounds) const {
  if (bounds) {
    Nodes result = goal;
    for (int time = bounds->high - 1; time >= 0; --time) {
      result = hold & after(some, result);
      if (time >= bounds->low) result = result | goal;
    }
    return result;
  }
  if (some) return reaching(graph_, hold, goal & fair_);
  return ~(until(true, ~goal, ~hold & ~goal, {}) | staying(graph_, ~goal));
}

}  // namespace naive::smv
