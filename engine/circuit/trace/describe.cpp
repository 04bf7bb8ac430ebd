#include "engine/circuit/trace/describe.hpp"

#include "engine/circuit/netlist/ports.hpp"
#include "engine/logic/structure.hpp"

namespace lockstep::circuit {
namespace {

// Reads one port from rows. Most values are those of the step before, and are not worded again.
class PortReader {
 public:
  PortReader(const Port& port, std::vector<std::size_t> columns, std::string prefix)
      : port_(&port), columns_(std::move(columns)), prefix_(std::move(prefix)), bits_(columns_.size()) {}

  Text read(const Word* row, Trace& trace) {
    for (std::size_t i = 0; i < columns_.size(); ++i) {
      if (bits_[i] == bit_of(row, columns_[i])) continue;
      bits_[i].flip();
      text_.reset();
    }
    if (!text_) text_ = trace.intern(prefix_ + value_text(*port_, bits_));
    return *text_;
  }

 private:
  const Port* port_;
  std::vector<std::size_t> columns_;
  std::string prefix_;
  PortBits bits_;
  std::optional<Text> text_;
};

}  // namespace

Literals shown_literals(const Circuit& circuit) {
  Literals shown;
  for (const Port& port : circuit.input_ports) shown.insert(shown.end(), port.bits.begin(), port.bits.end());
  for (const Signal& signal : circuit.signals) shown.push_back(signal.value);
  for (const Shown& define : circuit.defines) {
    shown.push_back(define.when);
    shown.insert(shown.end(), define.port.bits.begin(), define.port.bits.end());
  }
  return shown;
}

Trace describe_run(const Circuit& circuit, const BitTrace& run, bool ends_with_inputs, const Halt& halt) {
  Trace trace;
  trace.loop = run.loop;
  std::unordered_map<std::uint32_t, std::size_t> column_of;
  for (std::size_t i = 0; i < circuit.latches.size(); ++i) column_of[circuit.latches[i].now.node()] = i;
  std::vector<PortReader> values;
  for (const Port& port : circuit.state_ports) {
    std::vector<std::size_t> columns;
    for (const Literal bit : port.bits) columns.push_back(column_of.at(bit.node()));
    values.emplace_back(port, std::move(columns), "");
    trace.variables.push_back(port.name);
  }
  const std::size_t first_shown = run.columns.size() - shown_literals(circuit).size();
  std::size_t first_signal = first_shown;
  std::vector<PortReader> inputs;
  for (const Port& port : circuit.input_ports) {
    std::vector<std::size_t> columns(port.bits.size());
    for (std::size_t& column : columns) column = first_signal++;
    inputs.emplace_back(port, std::move(columns), port.name + "=");
  }

  struct DefineReader {
    std::size_t when;
    PortReader value;
    bool reads_input;
  };
  std::vector<DefineReader> defines;
  const std::size_t first_define = first_signal + circuit.signals.size();
  const InputPartition partition(circuit.logic, std::span(run.columns).subspan(first_define),
                                 each(circuit.latches, &Latch::now));
  for (std::size_t column = first_define; const Shown& define : circuit.defines) {
    const std::size_t when = column++;
    std::vector<std::size_t> columns(define.port.bits.size());
    for (std::size_t& own : columns) own = column++;
    const auto is_open = [&](Literal literal) {
      return partition.part_of(literal) != InputPartition::kKnown;
    };
    defines.push_back({when,
                       {define.port, std::move(columns), ""},
                       is_open(define.when) || std::ranges::any_of(define.port.bits, is_open)});
    trace.defines.push_back(define.port.name);
  }

  Trace::Draft step;
  for (std::size_t at = 0; at < run.steps(); ++at) {
    halt.poll();
    const Word* const row = run.row(at);
    const bool has_inputs = at + 1 < run.steps() || run.loop || ends_with_inputs;
    step.clear();
    for (PortReader& value : values) step.values.push_back(value.read(row, trace));
    for (std::size_t i = 0; i < circuit.signals.size(); ++i) {
      if (bit_of(row, first_signal + i)) step.signals.push_back(trace.intern(circuit.signals[i].name));
    }
    for (DefineReader& define : defines) {
      const bool known = bit_of(row, define.when) && (has_inputs || !define.reads_input);
      step.defines.push_back(known ? define.value.read(row, trace) : trace.intern(""));
    }
    for (std::size_t i = 0, column = first_shown; has_inputs && i < inputs.size();
         column += circuit.input_ports[i++].bits.size()) {
      const Port& port = circuit.input_ports[i];
      if (!is_flag(port)) {
        step.inputs.push_back(inputs[i].read(row, trace));
      } else if (bit_of(row, column)) {
        step.inputs.push_back(trace.intern(port.name));
      }
    }
    trace.append(step);
  }
  return trace;
}

}  // namespace lockstep::circuit
