#include "tests/differential/smv/checker.hpp"

#include <algorithm>
#include <stdexcept>

#include "tests/differential/paths/tableau.hpp"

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

bool is_empty(const Nodes& nodes) { return std::find(nodes.begin(), nodes.end(), true) == nodes.end(); }

}  // namespace

Checker::Checker(const Module& module, const StateSpace& space, Ears ears)
    : module_(module),
      space_(space),
      ears_(ears),
      graph_(space.graph(ears)),
      fair_(staying(graph_, Nodes(graph_.size(), true))) {}

bool Checker::holds(const Spec& spec) const {
  if (spec.is_compute()) return true;
  if (spec.is_invariant()) return holds_always(spec.formula);
  if (spec.kind == Spec::Kind::ltl) {
    const Linear linear(space_, ears_, spec.formula);
    return paths::holds(linear.graph, linear.formula);
  }
  const Nodes good = where(spec.formula);
  return std::ranges::all_of(graph_.initial, [&](int node) { return good[node] || !fair_[node]; });
}

std::string Checker::value(const Spec& spec) const {
  const Nodes start = where(spec.formula) & fair_;
  const Nodes goal = where(spec.goal) & fair_;
  const bool least = spec.kind == Spec::Kind::min;
  // With no fair state at all, NuSMV asks only whether both ends are reachable.
  if (!least && is_empty(fair_))
    return is_empty(where(spec.formula)) || is_empty(where(spec.goal)) ? "undefined" : "0";
  if (!least && (is_empty(start) || is_empty(goal))) return "undefined";
  Nodes near = goal;  // where some path, or for MAX every path, meets the goal within `steps`
  for (int steps = 0;; ++steps) {
    if (least ? !is_empty(start & near) : is_empty(start & ~near)) return std::to_string(steps);
    const Nodes wider = near | after(least, near);
    if (wider == near) return "infinity";
    near = wider;
  }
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
    for (const paths::Step& step : graph_.steps[node]) {
      if (targets[step.to] && fair_[step.to]) sources[node] = true;
    }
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
