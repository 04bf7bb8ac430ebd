#include "engine/circuit/trace/replay.hpp"

#include <set>

#include "engine/circuit/step/enumerator.hpp"
#include "engine/circuit/trace/lift.hpp"
#include "engine/circuit/trace/reader.hpp"
#include "engine/logic/rewriter.hpp"
#include "engine/logic/satisfy.hpp"
#include "engine/logic/structure.hpp"

namespace lockstep::circuit {
namespace {

// A relation that is asked only whether it has an answer.
class Test {
 public:
  Test(const Aig& logic, const Literals& given, const Literals& constraints, const Halt& halt)
      : relation_(logic, given, {}, constraints), enumerator_(relation_, 1, halt) {}

  bool passes(std::initializer_list<State> parts) {
    State row;
    for (const State& part : parts) row.insert(row.end(), part.begin(), part.end());
    row.resize(relation_.ternary.words);
    std::uint8_t count = 0;
    enumerator_.sample(row, &count, nullptr);
    return count != 0;
  }

 private:
  Relation relation_;
  Enumerator enumerator_;
};

class Replay {
 public:
  Replay(Circuit& circuit, const Trace& trace, const Halt& halt)
      : circuit_(circuit), trace_(trace), halt_(halt), reader_(circuit, trace) {
    const NodeSet latches = nodes_of(reader_.state_bits());
    Literals values;
    for (const Signal& signal : circuit.signals) {
      const Literals read = support(circuit.logic, {&signal.value, 1});
      if (!std::ranges::all_of(read, [&](Literal l) { return latches.contains(l.node()); })) continue;
      state_signals_.push_back(signal.name);
      values.push_back(signal.value);
    }
    signals_ = Tape(circuit.logic, reader_.state_bits(), values, {});
  }

  void run(Ears ears) {
    Aig& logic = circuit_.logic;
    Rewriter later(logic);
    Literal moves = kFalse;
    for (const Latch& latch : circuit_.latches) {
      later.replace(latch.now, latch.next);
      moves = logic.either(moves, logic.differ(latch.now, latch.next));
    }
    Literals given = padded(reader_.state_bits());
    Literals constraints = joined(circuit_.step, pin(logic, later(reader_.state_bits()), given));
    given.resize(2 * padded(reader_.state_bits()).size(), kFalse);
    constraints = joined(constraints, pin(logic, reader_.input_bits(), given));
    Test step(logic, given, constraints, halt_);
    Test leave(logic, reader_.state_bits(), joined(circuit_.step, {&moves, 1}), halt_);

    for (std::size_t at = 0; at < trace_.steps.size(); ++at) {
      try {
        const State state = reader_.state_at(at);
        if (at == 0 && !Test(logic, reader_.state_bits(), circuit_.start, halt_).passes({state})) {
          throw TraceFlaw("this is not an initial state");
        }
        check_signals(at, state);
        const std::optional<std::size_t> next = at + 1 < trace_.steps.size() ? at + 1 : trace_.loop;
        const State inputs = reader_.inputs_at(at, next.has_value());
        if (!next) return;
        const State target = reader_.state_at(*next);
        if (!step.passes({state, target, inputs})) {
          throw TraceFlaw("with these inputs the model cannot go on to step " + std::to_string(*next) +
                          obstacle(at, later(reader_.state_facts(*next))));
        }
        if (ears == Ears::drop && state == target && leave.passes({state})) {
          throw TraceFlaw("the state repeats, but ears are dropped and it has another successor");
        }
      } catch (const TraceFlaw& flaw) {
        throw TraceFlaw("step " + std::to_string(at) + ": " + flaw.what());
      }
    }
  }

 private:
  // The first variable that cannot have its value in `next`, given that those before it have theirs.
  [[nodiscard]] std::string obstacle(std::size_t at, const Literals& next) const {
    const Literals now = joined(circuit_.step, joined(reader_.state_facts(at), reader_.input_facts(at)));
    const auto is_possible = [&](std::size_t bits) {
      return satisfy(circuit_.logic, joined(now, std::span(next).first(bits)), &halt_).has_value();
    };
    if (!is_possible(0)) return ", or to any other";
    std::size_t possible = 0;
    for (std::size_t impossible = next.size(); impossible - possible > 1;) {
      const std::size_t middle = (possible + impossible) / 2;
      (is_possible(middle) ? possible : impossible) = middle;
    }
    for (const Port& port : circuit_.state_ports) {
      if (possible < port.bits.size()) return ", because of `" + port.name + "`";
      possible -= port.bits.size();
    }
    return {};
  }

  // Signals that read inputs may depend on choices that a trace does not show.
  void check_signals(std::size_t at, const State& state) {
    State values(signals_.result_words());
    simulator_.evaluate(signals_, state, values.data());
    std::set<std::string_view> listed;
    for (const Text signal : trace_.steps[at].signals()) listed.insert(trace_[signal]);
    for (std::size_t i = 0; i < state_signals_.size(); ++i) {
      const bool value = bit_of(values.data(), i);
      if (listed.contains(state_signals_[i]) == value) continue;
      throw TraceFlaw("the signal `" + state_signals_[i] + "` is " + (value ? "true" : "false") + " here");
    }
  }

  Circuit& circuit_;
  const Trace& trace_;
  const Halt& halt_;
  TraceReader reader_;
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
  } catch (const TraceFlaw& flaw) {
    return flaw.what();
  }
  return std::nullopt;
}

}  // namespace lockstep::circuit
