// Reads the words of a trace back as bits of a circuit.
#pragma once

#include <unordered_map>

#include "engine/circuit/netlist/circuit.hpp"
#include "engine/logic/tape.hpp"

namespace lockstep::circuit {

// Why a trace is not one of the circuit.
class TraceFlaw : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// Everything here throws TraceFlaw.
class TraceReader {
 public:
  TraceReader(const Circuit& circuit, const Trace& trace);

  // What the bits of the rows below stand for.
  [[nodiscard]] const Literals& state_bits() const { return state_.bits; }
  [[nodiscard]] const Literals& input_bits() const { return inputs_.bits; }

  [[nodiscard]] State state_at(std::size_t step) const;

  // If `complete`, every input that is not Boolean must have a value.
  [[nodiscard]] State inputs_at(std::size_t step, bool complete) const;

  // Literals that are all true just in the state of `step`, or just under its inputs.
  [[nodiscard]] Literals state_facts(std::size_t step) const;
  [[nodiscard]] Literals input_facts(std::size_t step) const;

 private:
  // Ports by name, with their bits laid end to end in a row.
  struct PortRow {
    struct Place {
      const Port* port;
      std::size_t first;
    };

    explicit PortRow(const std::vector<Port>& ports);
    [[nodiscard]] const Place* find(std::string_view name) const;

    std::unordered_map<std::string_view, Place> places;
    Literals bits;
  };

  static void write(const PortRow::Place& place, std::string_view text, State& row);

  const Circuit& circuit_;
  const Trace& trace_;
  PortRow state_;
  PortRow inputs_;
  std::vector<const PortRow::Place*> variables_;  // in the order of the trace
};

// As Model::evaluate, for literals. Those that read inputs take the inputs of the step; at the last step of a
// finite trace they are evaluated only if it has some. The circuit's graph gains some gates.
void evaluate_trace(Circuit& circuit, const Trace& trace, std::size_t first, const Literals& literals,
                    const StepVisitor& visit, const Halt& halt);

}  // namespace lockstep::circuit
