#include "tests/differential/naive_graph.hpp"

#include <set>

namespace naive {
namespace {

bool satisfied(const Expr& guard, Bits signals, Bits inputs) {
  const auto operand = [&](std::size_t i) { return satisfied(guard.operands[i], signals, inputs); };
  switch (guard.op) {
    case Op::signal:
      return (signals >> guard.a & 1) != 0;
    case Op::input:
      return (inputs >> guard.a & 1) != 0;
    case Op::negation:
      return !operand(0);
    case Op::both:
      return operand(0) && operand(1);
    case Op::either:
      return operand(0) || operand(1);
    case Op::iff:
      return operand(0) == operand(1);
    default:
      return true;
  }
}

}  // namespace

Bits emitted(const Model& model, const Locals& state) {
  Bits signals = 0;
  for (std::size_t a = 0; a < state.size(); ++a) signals |= model.automata[a].states[state[a]].emits;
  return signals;
}

std::vector<Locals> steps(const Model& model, const Locals& state, Bits inputs) {
  const Bits signals = emitted(model, state);
  std::vector<Locals> found{state};
  for (std::size_t a = 0; a < state.size(); ++a) {
    const std::size_t before = found.size();
    bool first = true;
    for (const Arc& arc : model.automata[a].states[state[a]].arcs) {
      if (!satisfied(arc.guard, signals, inputs)) continue;
      for (std::size_t i = 0; i < before; ++i) {
        if (!first) found.push_back(found[i]);
        (first ? found[i] : found.back())[a] = arc.target;
      }
      first = false;
    }
  }
  return found;
}

std::optional<Graph> full_graph(const Model& model, int most) {
  Graph graph;
  const auto number = [&](const Locals& state, int depth) {
    const auto [entry, fresh] = graph.numbers.try_emplace(state, graph.size());
    if (fresh) {
      graph.states.push_back(state);
      graph.depth.push_back(depth);
    }
    return entry->second;
  };
  Locals initial;
  for (const Automaton& automaton : model.automata) initial.push_back(automaton.initial);
  number(initial, 0);

  for (int n = 0; n < graph.size(); ++n) {
    std::set<int> targets;
    for (Bits inputs = 0; inputs < Bits{1} << model.inputs; ++inputs) {
      for (const Locals& next : steps(model, graph.states[n], inputs))
        targets.insert(number(next, graph.depth[n] + 1));
    }
    if (graph.size() > most) return std::nullopt;
    if (!model.keep_ears && targets.size() > 1) targets.erase(n);
    graph.after.emplace_back(targets.begin(), targets.end());
  }
  graph.before.resize(graph.states.size());
  for (int n = 0; n < graph.size(); ++n) {
    for (const int target : graph.after[n]) graph.before[target].push_back(n);
  }
  return graph;
}

}  // namespace naive
