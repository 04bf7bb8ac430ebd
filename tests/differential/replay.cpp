#include "tests/differential/replay.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace naive {
namespace {

// The number below `count` that `name_of` turns into `name`.
template <class Naming>
int number_named(std::string_view name, int count, Naming name_of) {
  for (int n = 0; n < count; ++n) {
    if (name_of(n) == name) return n;
  }
  throw Objection("the trace has the unknown name " + std::string(name));
}

template <class Naming>
Bits bits_named(const lockstep::Trace& trace, lockstep::Texts names, int count, Naming name_of) {
  Bits bits = 0;
  for (const lockstep::Text name : names) bits |= Bits{1} << number_named(trace[name], count, name_of);
  return bits;
}

}  // namespace

Bits inputs_at(const Model& model, const lockstep::Trace& trace, std::size_t step) {
  return bits_named(trace, trace.steps[step].inputs(), model.inputs, input_name);
}

std::vector<int> states_on(const Model& model, const Graph& graph, const lockstep::Trace& trace) {
  std::vector<int> path;
  for (const lockstep::Trace::Step& step : trace.steps) {
    if (step.values().size() != model.automata.size())
      throw Objection("a step does not list every automaton");
    Locals state;
    for (const Automaton& automaton : model.automata) {
      state.push_back(number_named(trace[step.values()[state.size()]], automaton.size(),
                                   [&](int n) { return automaton.state_name(n); }));
    }
    if (!graph.numbers.contains(state)) throw Objection("the trace has an unreachable state");
    if (bits_named(trace, step.signals(), model.signals, signal_name) != emitted(model, state)) {
      throw Objection("the trace lists the wrong signals");
    }
    path.push_back(graph.numbers.at(state));
  }
  if (path.empty() || path[0] != 0) throw Objection("the trace does not start at the initial state");
  if (trace.loop && *trace.loop >= path.size()) throw Objection("the loop is outside the trace");
  for (std::size_t i = 0; i + (trace.loop ? 0 : 1) < path.size(); ++i) {
    const int next = path[i + 1 < path.size() ? i + 1 : trace.loop.value_or(0)];
    const Bits inputs = inputs_at(model, trace, i);
    const std::vector<Locals> possible = steps(model, graph.states[path[i]], inputs);
    if (std::count(possible.begin(), possible.end(), graph.states[next]) == 0) {
      throw Objection(fmt::format("step {} cannot be taken under its inputs", i));
    }
    if (std::count(graph.after[path[i]].begin(), graph.after[path[i]].end(), next) == 0) {
      throw Objection(fmt::format("step {} takes an ear that the graph drops", i));
    }
  }
  return path;
}

}  // namespace naive
