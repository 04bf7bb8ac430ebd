#include "engine/circuit/trace/reader.hpp"

#include <fmt/format.h>

#include <set>

#include "engine/circuit/netlist/ports.hpp"
#include "engine/circuit/step/enumerator.hpp"
#include "engine/logic/rewriter.hpp"
#include "engine/logic/structure.hpp"

namespace lockstep::circuit {
namespace {

Literals facts_of(Literals bits, const State& row) {
  for (std::size_t i = 0; i < bits.size(); ++i) bits[i] = bits[i] ^ !bit_of(row.data(), i);
  return bits;
}

// A trace does not show the choices within a step, but its inputs and the next state tell enough of them.
State evaluate_step(Circuit& circuit, const Trace& trace, const TraceReader& reader, std::size_t step,
                    const Literals& literals, const Halt& halt) {
  Literals facts = joined(circuit.step, reader.input_facts(step));
  if (const std::optional<std::size_t> next = step + 1 < trace.steps.size() ? step + 1 : trace.loop) {
    Rewriter later(circuit.logic);
    for (const Latch& latch : circuit.latches) later.replace(latch.now, latch.next);
    facts = joined(facts, later(reader.state_facts(*next)));
  }
  const Relation relation(circuit.logic, reader.state_bits(), literals, facts);
  State values(relation.answer_words());
  std::uint8_t count = 0;
  Enumerator(relation, 1, halt).sample(reader.state_at(step), &count, values.data());
  return count != 0 ? values : State();
}

}  // namespace

TraceReader::PortRow::PortRow(const std::vector<Port>& ports) {
  for (const Port& port : ports) {
    places[port.name] = {&port, bits.size()};
    bits.insert(bits.end(), port.bits.begin(), port.bits.end());
  }
}

const TraceReader::PortRow::Place* TraceReader::PortRow::find(std::string_view name) const {
  const auto place = places.find(name);
  return place == places.end() ? nullptr : &place->second;
}

TraceReader::TraceReader(const Circuit& circuit, const Trace& trace)
    : circuit_(circuit), trace_(trace), state_(circuit.state_ports), inputs_(circuit.input_ports) {
  std::set<const Port*> distinct;
  for (const std::string& name : trace.variables) {
    variables_.push_back(state_.find(name));
    if (variables_.back() == nullptr) throw TraceFlaw("the model has no variable `" + name + "`");
    if (!distinct.insert(variables_.back()->port).second) throw TraceFlaw("`" + name + "` is listed twice");
  }
  for (const Port& port : circuit.state_ports) {
    if (!distinct.contains(&port)) throw TraceFlaw("the trace lacks the variable `" + port.name + "`");
  }
}

void TraceReader::write(const PortRow::Place& place, std::string_view text, State& row) {
  const std::optional<PortBits> bits = value_bits(*place.port, text);
  if (!bits) throw TraceFlaw(fmt::format("`{}` is not a value of `{}`", text, place.port->name));
  for (std::size_t i = 0; i < bits->size(); ++i) set_bit(row.data(), place.first + i, (*bits)[i]);
}

State TraceReader::state_at(std::size_t step) const {
  const Texts values = trace_.steps[step].values();
  if (values.size() != variables_.size()) throw TraceFlaw("a state does not give one value to each variable");
  State row(words_for(state_.bits.size()));
  for (std::size_t i = 0; i < values.size(); ++i) write(*variables_[i], trace_[values[i]], row);
  return row;
}

State TraceReader::inputs_at(std::size_t step, bool complete) const {
  State row(words_for(inputs_.bits.size()));
  std::set<const Port*> supplied;
  for (const Text input : trace_.steps[step].inputs()) {
    const std::string_view text = trace_[input];
    const PortRow::Place* place = inputs_.find(text);
    const bool flag = place != nullptr;
    if (!flag) place = inputs_.find(text.substr(0, text.rfind('=')));
    if (place == nullptr || flag != is_flag(*place->port))
      throw TraceFlaw(fmt::format("the model has no input `{}`", text));
    const Port& port = *place->port;
    if (!supplied.insert(&port).second) throw TraceFlaw("the input `" + port.name + "` is given twice");
    write(*place, flag ? value_text(port, {true}) : std::string(text.substr(port.name.size() + 1)), row);
  }
  for (const Port& port : circuit_.input_ports) {
    if (complete && !is_flag(port) && !supplied.contains(&port))
      throw TraceFlaw("the input `" + port.name + "` has no value");
  }
  return row;
}

Literals TraceReader::state_facts(std::size_t step) const { return facts_of(state_.bits, state_at(step)); }
Literals TraceReader::input_facts(std::size_t step) const {
  return facts_of(inputs_.bits, inputs_at(step, false));
}

void evaluate_trace(Circuit& circuit, const Trace& trace, std::size_t first, const Literals& literals,
                    const StepVisitor& visit, const Halt& halt) {
  constexpr std::size_t kMostBlockWords = 1 << 16;
  const TraceReader reader(circuit, trace);
  std::vector<bool> values(literals.size());
  const auto hand_over = [&](std::size_t step, const Word* row) {
    for (std::size_t i = 0; i < values.size(); ++i) values[i] = bit_of(row, i);
    return visit(step, values);
  };

  if (InputPartition(circuit.logic, literals, reader.state_bits()).parts() != 0) {
    for (std::size_t step = first; step < trace.steps.size(); ++step) {
      const State row = evaluate_step(circuit, trace, reader, step, literals, halt);
      if (row.empty() || !hand_over(step, row.data())) return;
    }
    return;
  }

  const Tape tape(circuit.logic, reader.state_bits(), literals, {});
  const std::size_t block =
      std::clamp<std::size_t>(kMostBlockWords / (tape.words + tape.result_words()), 1, Simulator::kBlock);
  Simulator simulator;
  std::vector<Word> rows;
  std::vector<Word> results(block * tape.result_words());
  for (; first < trace.steps.size(); first += block) {
    halt.poll();
    const std::size_t end = std::min(first + block, trace.steps.size());
    rows.clear();
    for (std::size_t step = first; step < end; ++step)
      std::ranges::copy(reader.state_at(step), std::back_inserter(rows));
    simulator.evaluate(tape, rows, results.data());
    for (std::size_t step = first; step < end; ++step) {
      if (!hand_over(step, &results[(step - first) * tape.result_words()])) return;
    }
  }
}

}  // namespace lockstep::circuit
