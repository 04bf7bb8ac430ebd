#include "engine/csm/replay.hpp"

#include <fmt/format.h>

#include <set>
#include <stdexcept>

#include "engine/csm/step_judge.hpp"
#include "engine/logic/cone.hpp"
#include "engine/logic/lower.hpp"

namespace lockstep::csm {
namespace {

std::optional<std::size_t> step_after(std::size_t step, std::size_t steps, std::optional<std::size_t> loop) {
  return step + 1 < steps ? step + 1 : loop;
}

using InputNumbers = std::unordered_map<std::string_view, std::uint32_t>;

InputNumbers input_numbers_of(const Network& network) {
  InputNumbers numbers;
  for (std::uint32_t wire = 0; wire < network.wires.size(); ++wire) {
    if (network.wires[wire].kind == Wire::Kind::input) numbers[network.wires[wire].name] = wire;
  }
  return numbers;
}

// Turns the names of a trace back into packed states.
std::optional<std::string> parse_states(const Network& network, const Layout& layout, const Trace& trace,
                                        std::vector<Word>& states) {
  std::unordered_map<std::string_view, std::size_t> columns;
  for (std::size_t i = 0; i < trace.variables.size(); ++i) columns.emplace(trace.variables[i], i);

  const std::size_t words = words_for(layout.bits);
  states.assign(trace.steps.size() * words, 0);
  for (std::size_t i = 0; i < network.automata.size(); ++i) {
    const Automaton& automaton = network.automata[i];
    const auto column = columns.find(automaton.name);
    if (column == columns.end()) return fmt::format("the trace leaves out {}", automaton.name);

    std::optional<std::uint32_t> local;
    for (std::size_t step = 0; step < trace.steps.size(); ++step) {
      const Text name = trace.steps[step].values()[column->second];
      if (step == 0 || name != trace.steps[step - 1].values()[column->second])
        local = automaton.state_named(trace[name]);
      if (!local) return fmt::format("step {}: {} has no state {}", step, automaton.name, trace[name]);
      layout.fields[i].set(&states[step * words], *local);
    }
  }
  if (trace.variables.size() != network.automata.size()) return "the trace has automata that the model lacks";
  return std::nullopt;
}

// Conditions over wires, evaluated one state at a time.
class Conditions {
 public:
  Conditions(const Network& network, const Layout& layout, const Aig& logic, std::span<const Literal> roots)
      : network_(network), layout_(layout), cone_(logic, roots) {
    for (const Literal variable : cone_.variables) wires_.push_back(logic.number_of(variable.node()));
    cone_.evaluate(reads_input_, [](std::size_t) { return Word{0}; });
    std::size_t node = 0;
    for (const std::uint32_t wire : wires_)
      reads_input_[++node] = network.wires[wire].kind == Wire::Kind::input;
    for (const auto& [a, b] : cone_.gates)
      reads_input_[++node] = reads_input_[a.node()] | reads_input_[b.node()];
  }

  void evaluate(const Word* state, const WireSet& signals, const WireSet& inputs) {
    cone_.evaluate(values_, [&](std::size_t v) -> Word {
      const Wire& wire = network_.wires[wires_[v]];
      if (wire.kind == Wire::Kind::input) return includes(inputs, wires_[v]);
      if (wire.kind == Wire::Kind::signal) return includes(signals, wires_[v]);
      const std::uint32_t local = layout_.fields[wire.automaton].get(state);
      return wire.kind == Wire::Kind::bit ? local >> wire.first : wire.first <= local && local <= wire.last;
    });
  }

  bool operator[](std::size_t root) const { return (Cone::value(values_, cone_.roots[root]) & 1) != 0; }
  [[nodiscard]] bool reads_input(std::size_t root) const {
    return reads_input_[cone_.roots[root].node()] != 0;
  }

 private:
  const Network& network_;
  const Layout& layout_;
  Cone cone_;
  std::vector<std::uint32_t> wires_;  // by variable of the cone
  std::vector<Word> reads_input_;     // by node of the cone
  std::vector<Word> values_;
};

// Reads the roots of a define, from `root` on: whether it is known, and then its bits.
std::string text_of(const Define& define, const Conditions& conditions, std::size_t& root, bool has_inputs) {
  const auto is_open = [&] { return !has_inputs && conditions.reads_input(root); };
  bool known = !is_open() && conditions[root];
  ++root;
  std::int64_t code = 0;
  for (std::size_t bit = 0; bit < (define.number ? define.number->bits.size() : 1); ++bit, ++root) {
    known = known && !is_open();
    code |= conditions[root] ? std::int64_t{1} << bit : 0;
  }
  if (!known) return "";
  return define.number ? std::to_string(define.number->lowest + code) : code != 0 ? "true" : "false";
}

}  // namespace

Trace describe_path(const Network& network, const Layout& layout, const Path& path, const Halt& halt,
                    const std::function<std::vector<Literal>(std::size_t step)>& facts) {
  const std::size_t words = words_for(layout.bits);
  StepJudge judge(network, layout);
  Trace trace;
  trace.loop = path.loop;
  const std::size_t length = path.states.size() / words;
  for (const Automaton& automaton : network.automata) trace.variables.push_back(automaton.name);
  std::vector<Literal> values;
  for (const Define& define : network.defines) {
    trace.defines.push_back(define.name);
    values.push_back(define.known);
    const Bits bits = define.number ? define.number->bits : Bits{define.value};
    values.insert(values.end(), bits.begin(), bits.end());
  }
  Conditions defines(network, layout, network.logic, values);

  Trace::Draft step;
  for (std::size_t at = 0; at < length; ++at) {
    halt.poll();
    const Word* const state = &path.states[at * words];
    const std::optional<std::size_t> next = step_after(at, length, path.loop);
    const std::vector<Literal> known = next && facts ? facts(at) : std::vector<Literal>();
    const std::optional<WireSet> inputs =
        next ? judge.find_inputs(state, &path.states[*next * words], halt, known) : WireSet{};
    if (!inputs) throw std::logic_error(fmt::format("step {} of a trace is not a step of the model", at));
    const WireSet signals = judge.emitted(state);
    defines.evaluate(state, signals, *inputs);

    step.clear();
    for (std::size_t i = 0; i < network.automata.size(); ++i)
      step.values.push_back(trace.intern(network.automata[i].state_name(layout.fields[i].get(state))));
    for (const std::uint32_t wire : signals) step.signals.push_back(trace.intern(network.wires[wire].name));
    for (const std::uint32_t wire : *inputs) step.inputs.push_back(trace.intern(network.wires[wire].name));
    for (std::size_t root = 0; const Define& define : network.defines)
      step.defines.push_back(trace.intern(text_of(define, defines, root, next.has_value())));
    trace.append(step);
  }
  return trace;
}

std::vector<Word> states_of(const Network& network, const Layout& layout, const Trace& trace) {
  std::vector<Word> states;
  if (const auto problem = parse_states(network, layout, trace, states)) throw std::logic_error(*problem);
  return states;
}

void evaluate_trace(const Network& network, const Layout& layout, const Trace& trace, std::size_t first,
                    std::span<const Formula> formulas, const StepVisitor& visit, const Halt& halt) {
  const std::vector<Word> states = states_of(network, layout, trace);
  Aig logic = network.logic;
  std::vector<Literal> roots;
  for (const Formula& formula : formulas) roots.push_back(lower(formula, logic));
  Conditions conditions(network, layout, logic, roots);
  const StepJudge judge(network, layout);

  const InputNumbers input_numbers = input_numbers_of(network);
  std::vector<bool> values(formulas.size());
  for (std::size_t at = first; at < trace.steps.size(); ++at) {
    halt.poll();
    const Word* const state = &states[at * words_for(layout.bits)];
    WireSet inputs;
    for (const Text input : trace.steps[at].inputs()) inputs.push_back(input_numbers.at(trace[input]));
    std::ranges::sort(inputs);
    conditions.evaluate(state, judge.emitted(state), inputs);
    for (std::size_t i = 0; i < values.size(); ++i) values[i] = conditions[i];
    if (!visit(at, values)) return;
  }
}

std::optional<std::string> reject_trace(const Network& network, const Layout& layout, const Trace& trace,
                                        const std::function<bool(const Word*)>& ear_counts,
                                        const Halt& halt) {
  if (trace.steps.empty()) return "the trace has no steps";
  if (trace.loop && *trace.loop >= trace.steps.size()) return "the loop starts after the last step";
  std::vector<Word> states;
  if (auto problem = parse_states(network, layout, trace, states)) return problem;

  const InputNumbers input_numbers = input_numbers_of(network);
  for (std::size_t i = 0; i < network.automata.size(); ++i) {
    const Automaton& automaton = network.automata[i];
    if (const std::uint32_t local = layout.fields[i].get(states.data()); local != automaton.initial)
      return fmt::format("step 0: {} does not start in {}", automaton.name, automaton.state_name(local));
  }

  const std::size_t words = words_for(layout.bits);
  StepJudge judge(network, layout);
  for (std::size_t at = 0; at < trace.steps.size(); ++at) {
    halt.poll();
    const Word* const from = &states[at * words];
    std::set<std::string_view> listed;
    std::set<std::string_view> emitted;
    for (const Text signal : trace.steps[at].signals()) listed.insert(trace[signal]);
    for (const std::uint32_t wire : judge.emitted(from)) emitted.insert(network.wires[wire].name);
    if (listed != emitted)
      return fmt::format("step {}: the state emits {{{}}}", at, fmt::join(emitted, ", "));

    WireSet inputs;
    for (const Text input : trace.steps[at].inputs()) {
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
