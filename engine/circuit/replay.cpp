#include "engine/circuit/replay.hpp"

#include <set>

#include "engine/circuit/follow.hpp"
#include "engine/circuit/lister.hpp"
#include "engine/circuit/ports.hpp"
#include "engine/circuit/structure.hpp"

namespace lockstep::circuit {
namespace {

struct Flaw {
  std::string reason;
};

// Ports by name, with their bits laid end to end in a row.
class PortRow {
 public:
  explicit PortRow(const std::vector<Port>& ports) {
    for (const Port& port : ports) {
      places_[port.name] = {&port, bits_.size()};
      bits_.insert(bits_.end(), port.bits.begin(), port.bits.end());
    }
  }

  [[nodiscard]] const Literals& bits() const { return bits_; }
  [[nodiscard]] const Port* find(const std::string& name) const {
    const auto place = places_.find(name);
    return place == places_.end() ? nullptr : place->second.first;
  }

  void write(const Port& port, const std::string& text, State& row) const {
    const std::optional<PortBits> bits = value_bits(port, text);
    if (!bits) throw Flaw{"`" + text + "` is not a value of `" + port.name + "`"};
    const std::size_t first = places_.at(port.name).second;
    for (std::size_t i = 0; i < bits->size(); ++i) set_bit(row.data(), first + i, (*bits)[i]);
  }

 private:
  std::unordered_map<std::string, std::pair<const Port*, std::size_t>> places_;
  Literals bits_;
};

// A relation that is asked only whether it has an answer.
class Test {
 public:
  Test(const Aig& logic, const Literals& given, const Literals& constraints, const Halt& halt)
      : relation_(logic, given, {}, constraints), lister_(relation_, 1, halt) {}

  bool passes(std::initializer_list<State> parts) {
    State row;
    for (const State& part : parts) row.insert(row.end(), part.begin(), part.end());
    row.resize(relation_.survey.words);
    std::uint8_t count = 0;
    lister_.sample(row, &count, nullptr);
    return count != 0;
  }

 private:
  Relation relation_;
  Lister lister_;
};

class Replay {
 public:
  Replay(Circuit& circuit, const Trace& trace, const Halt& halt)
      : circuit_(circuit),
        trace_(trace),
        halt_(halt),
        state_(circuit.state_ports),
        inputs_(circuit.input_ports) {
    std::set<const Port*> distinct;
    for (const std::string& name : trace.variables) {
      variables_.push_back(state_.find(name));
      if (variables_.back() == nullptr) throw Flaw{"the model has no variable `" + name + "`"};
      if (!distinct.insert(variables_.back()).second) throw Flaw{"`" + name + "` is listed twice"};
    }
    for (const Port& port : circuit.state_ports) {
      if (!distinct.contains(&port)) throw Flaw{"the trace lacks the variable `" + port.name + "`"};
    }
    const NodeSet latches = nodes_of(state_.bits());
    Literals values;
    for (const Signal& signal : circuit.signals) {
      const Literals read = support(circuit.logic, {&signal.value, 1});
      if (!std::ranges::all_of(read, [&](Literal l) { return latches.contains(l.node()); })) continue;
      state_signals_.push_back(signal.name);
      values.push_back(signal.value);
    }
    signals_ = Tape(circuit.logic, state_.bits(), values, {});
  }

  void run(Ears ears) {
    Aig& logic = circuit_.logic;
    Rewriter later(logic);
    Literal moves = kFalse;
    for (const Latch& latch : circuit_.latches) {
      later.replace(latch.now, latch.next);
      moves = logic.either(moves, logic.differ(latch.now, latch.next));
    }
    Literals given = padded(state_.bits());
    Literals constraints = joined(circuit_.step, pin(logic, later(state_.bits()), given));
    given.resize(2 * padded(state_.bits()).size(), kFalse);
    constraints = joined(constraints, pin(logic, inputs_.bits(), given));
    Test step(logic, given, constraints, halt_);
    Test leave(logic, state_.bits(), joined(circuit_.step, {&moves, 1}), halt_);

    for (std::size_t at = 0; at < trace_.steps.size(); ++at) {
      try {
        const State state = state_at(at);
        if (at == 0 && !Test(logic, state_.bits(), circuit_.start, halt_).passes({state})) {
          throw Flaw{"this is not an initial state"};
        }
        check_signals(at, state);
        const std::optional<std::size_t> next = at + 1 < trace_.steps.size() ? at + 1 : trace_.loop;
        const State inputs = inputs_at(at, next.has_value());
        if (!next) return;
        const State target = state_at(*next);
        if (!step.passes({state, target, inputs})) {
          throw Flaw{"with these inputs the model cannot go on to step " + std::to_string(*next)};
        }
        if (ears == Ears::drop && state == target && leave.passes({state})) {
          throw Flaw{"the state repeats, but ears are dropped and it has another successor"};
        }
      } catch (const Flaw& flaw) {
        throw Flaw{"step " + std::to_string(at) + ": " + flaw.reason};
      }
    }
  }

 private:
  [[nodiscard]] State state_at(std::size_t at) const {
    const std::vector<Text>& values = trace_.steps[at].values;
    if (values.size() != variables_.size()) throw Flaw{"a state does not give one value to each variable"};
    State row(words_for(state_.bits().size()));
    for (std::size_t i = 0; i < values.size(); ++i) state_.write(*variables_[i], trace_[values[i]], row);
    return row;
  }

  [[nodiscard]] State inputs_at(std::size_t at, bool complete) const {
    State row(words_for(inputs_.bits().size()));
    std::set<const Port*> supplied;
    for (const Text input : trace_.steps[at].inputs) {
      const std::string& text = trace_[input];
      const Port* port = inputs_.find(text);
      const bool flag = port != nullptr;
      if (!flag) port = inputs_.find(text.substr(0, text.rfind('=')));
      if (port == nullptr || flag != is_flag(*port)) throw Flaw{"the model has no input `" + text + "`"};
      if (!supplied.insert(port).second) throw Flaw{"the input `" + port->name + "` is given twice"};
      inputs_.write(*port, flag ? value_text(*port, {true}) : text.substr(port->name.size() + 1), row);
    }
    for (const Port& port : circuit_.input_ports) {
      if (complete && !is_flag(port) && !supplied.contains(&port))
        throw Flaw{"the input `" + port.name + "` has no value"};
    }
    return row;
  }

  // Signals that read inputs may depend on choices that a trace does not show.
  void check_signals(std::size_t at, const State& state) {
    State values(signals_.result_words());
    simulator_.evaluate(signals_, state, values.data());
    std::set<std::string_view> listed;
    for (const Text signal : trace_.steps[at].signals) listed.insert(trace_[signal]);
    for (std::size_t i = 0; i < state_signals_.size(); ++i) {
      const bool value = bit_of(values.data(), i);
      if (listed.contains(state_signals_[i]) == value) continue;
      throw Flaw{"the signal `" + state_signals_[i] + "` is " + (value ? "true" : "false") + " here"};
    }
  }

  Circuit& circuit_;
  const Trace& trace_;
  const Halt& halt_;
  PortRow state_;
  PortRow inputs_;
  std::vector<const Port*> variables_;  // in the order of the trace
  std::vector<std::string> state_signals_;
  Tape signals_;
  Simulator simulator_;
};

}  // namespace

std::optional<std::string> find_flaw(Circuit& circuit, const Trace& trace, Ears ears, const Halt& halt) {
  if (trace.steps.empty()) return "the trace has no steps";
  if (trace.loop && *trace.loop >= trace.steps.size()) return "the loop leads to a step that the trace lacks";
  try {
    Replay(circuit, trace, halt).run(ears);
  } catch (const Flaw& flaw) {
    return flaw.reason;
  }
  return std::nullopt;
}

}  // namespace lockstep::circuit
