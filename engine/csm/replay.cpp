#include "engine/csm/replay.hpp"

#include <fmt/format.h>

#include <set>
#include <stdexcept>

#include "engine/logic/cone.hpp"
#include "engine/logic/satisfy.hpp"

namespace lockstep::csm {
namespace {

using WireSet = std::vector<std::uint32_t>;  // sorted

bool includes(const WireSet& wires, std::uint32_t wire) {
  return std::binary_search(wires.begin(), wires.end(), wire);
}

class StepJudge {
 public:
  StepJudge(const Network& network, const Layout& layout)
      : network_(network), layout_(layout), logic_(network.logic) {}

  [[nodiscard]] WireSet emitted(const Word* state) const {
    WireSet wires;
    for (std::size_t i = 0; i < network_.automata.size(); ++i) {
      const WireSet& own =
          network_.emit_sets[network_.automata[i].states[layout_.fields[i].get(state)].emits];
      wires.insert(wires.end(), own.begin(), own.end());
    }
    std::sort(wires.begin(), wires.end());
    wires.erase(std::unique(wires.begin(), wires.end()), wires.end());
    return wires;
  }

  // Inputs under which every automaton can make its move.
  std::optional<WireSet> find_inputs(const Word* from, const Word* to, const Halt& halt) {
    Literal all = kTrue;
    for (const Literal each : conditions(from, to, nullptr)) all = logic_.both(all, each);
    const auto [entry, fresh] = inputs_.try_emplace(all.code);
    if (!fresh) return entry->second;
    if (const auto valuation = satisfy(logic_, {&all, 1}, &halt)) {
      WireSet& supplied = entry->second.emplace();
      for (const Literal input : *valuation) {
        if (!input.negated()) supplied.push_back(logic_.number_of(input.node()));
      }
    }
    return entry->second;
  }

  // For each automaton, what its move asks of the inputs; a constant if `inputs` are given.
  std::vector<Literal> conditions(const Word* from, const Word* to, const WireSet* inputs) {
    std::vector<Literal> guards(network_.automata.size(), kFalse);
    for (std::size_t i = 0; i < guards.size(); ++i) {
      for (const Arc& arc : network_.automata[i].arcs_of(layout_.fields[i].get(from))) {
        if (arc.target == layout_.fields[i].get(to)) guards[i] = logic_.either(guards[i], arc.guard);
      }
    }
    const WireSet signals = emitted(from);
    return Cone(logic_, guards).substitute(logic_, [&](Literal variable) {
      const std::uint32_t wire = logic_.number_of(variable.node());
      if (network_.wires[wire].kind != Wire::Kind::input) return Literal::constant(includes(signals, wire));
      return inputs == nullptr ? variable : Literal::constant(includes(*inputs, wire));
    });
  }

 private:
  const Network& network_;
  const Layout& layout_;
  Aig logic_;
  std::unordered_map<std::uint32_t, std::optional<WireSet>> inputs_;
};

std::optional<std::size_t> step_after(std::size_t step, std::size_t steps, std::optional<std::size_t> loop) {
  return step + 1 < steps ? step + 1 : loop;
}

// Turns the names of a trace back into packed states.
std::optional<std::string> parse_states(const Network& network, const Layout& layout, const Trace& trace,
                                        std::vector<Word>& states) {
  const std::size_t words = words_for(layout.bits);
  states.assign(trace.steps.size() * words, 0);
  for (std::size_t i = 0; i < network.automata.size(); ++i) {
    const Automaton& automaton = network.automata[i];
    const auto column = static_cast<std::size_t>(
        std::find(trace.variables.begin(), trace.variables.end(), automaton.name) - trace.variables.begin());
    if (column == trace.variables.size()) return fmt::format("the trace leaves out {}", automaton.name);
    std::unordered_map<std::string, std::uint32_t> locals;
    for (std::uint32_t local = 0; local < automaton.states.size(); ++local)
      locals[automaton.state_name(local)] = local;
    for (std::size_t step = 0; step < trace.steps.size(); ++step) {
      const std::string& name = trace[trace.steps[step].values.at(column)];
      const auto local = locals.find(name);
      if (local == locals.end())
        return fmt::format("step {}: {} has no state {}", step, automaton.name, name);
      if (step == 0 && local->second != automaton.initial) {
        return fmt::format("step 0: {} does not start in {}", automaton.name, name);
      }
      layout.fields[i].set(&states[step * words], local->second);
    }
  }
  if (trace.variables.size() != network.automata.size()) return "the trace has automata that the model lacks";
  return std::nullopt;
}

}  // namespace

Trace describe_path(const Network& network, const Layout& layout, const Path& path, const Halt& halt) {
  const std::size_t words = words_for(layout.bits);
  StepJudge judge(network, layout);
  Trace trace;
  trace.loop = path.loop;
  const std::size_t length = path.states.size() / words;
  trace.steps.reserve(length);
  for (const Automaton& automaton : network.automata) trace.variables.push_back(automaton.name);
  const auto name_all = [&](const WireSet& wires, std::vector<Text>& names) {
    for (const std::uint32_t wire : wires) names.push_back(trace.intern(network.wires[wire].name));
  };
  for (std::size_t at = 0; at < length; ++at) {
    halt.poll();
    const Word* const state = &path.states[at * words];
    Trace::Step& step = trace.steps.emplace_back();
    step.values.reserve(network.automata.size());
    for (std::size_t i = 0; i < network.automata.size(); ++i) {
      step.values.push_back(trace.intern(network.automata[i].state_name(layout.fields[i].get(state))));
    }
    name_all(judge.emitted(state), step.signals);
    const std::optional<std::size_t> next = step_after(at, length, path.loop);
    if (!next) continue;
    const std::optional<WireSet> inputs = judge.find_inputs(state, &path.states[*next * words], halt);
    if (!inputs) throw std::logic_error(fmt::format("step {} of a trace is not a step of the model", at));
    name_all(*inputs, step.inputs);
  }
  return trace;
}

std::optional<std::string> reject_trace(const Network& network, const Layout& layout, const Trace& trace,
                                        const std::function<bool(const Word*)>& ear_counts,
                                        const Halt& halt) {
  if (trace.steps.empty()) return "the trace has no steps";
  if (trace.loop && *trace.loop >= trace.steps.size()) return "the loop starts after the last step";
  std::vector<Word> states;
  if (auto problem = parse_states(network, layout, trace, states)) return problem;

  std::unordered_map<std::string_view, std::uint32_t> input_numbers;
  for (std::uint32_t wire = 0; wire < network.wires.size(); ++wire) {
    if (network.wires[wire].kind == Wire::Kind::input) input_numbers[network.wires[wire].name] = wire;
  }
  const std::size_t words = words_for(layout.bits);
  StepJudge judge(network, layout);
  for (std::size_t at = 0; at < trace.steps.size(); ++at) {
    halt.poll();
    const Word* const from = &states[at * words];
    std::set<std::string_view> listed;
    std::set<std::string_view> emitted;
    for (const Text signal : trace.steps[at].signals) listed.insert(trace[signal]);
    for (const std::uint32_t wire : judge.emitted(from)) emitted.insert(network.wires[wire].name);
    if (listed != emitted)
      return fmt::format("step {}: the state emits {{{}}}", at, fmt::join(emitted, ", "));

    WireSet inputs;
    for (const Text input : trace.steps[at].inputs) {
      const auto wire = input_numbers.find(trace[input]);
      if (wire == input_numbers.end()) return fmt::format("step {}: there is no input {}", at, trace[input]);
      inputs.push_back(wire->second);
    }
    std::sort(inputs.begin(), inputs.end());

    const std::optional<std::size_t> next = step_after(at, trace.steps.size(), trace.loop);
    if (!next) continue;
    const Word* const to = &states[*next * words];
    const std::vector<Literal> possible = judge.conditions(from, to, &inputs);
    for (std::size_t i = 0; i < possible.size(); ++i) {
      if (possible[i] == kTrue) continue;
      const Automaton& automaton = network.automata[i];
      return fmt::format("step {}: {} cannot go from {} to {} with these signals and inputs", at,
                         automaton.name, automaton.state_name(layout.fields[i].get(from)),
                         automaton.state_name(layout.fields[i].get(to)));
    }
    if (same_state(from, to, words) && !ear_counts(from)) {
      return fmt::format("step {}: this is an ear, which only a terminal state has without --ears keep", at);
    }
  }
  return std::nullopt;
}

}  // namespace lockstep::csm
