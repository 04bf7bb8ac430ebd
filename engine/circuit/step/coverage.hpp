// Which control states of a circuit's automata a search has met.
#pragma once

#include <atomic>

#include "engine/circuit/netlist/machine.hpp"

namespace lockstep::circuit {

// An automaton whose bits are all latches of a machine, side by side.
struct ControlWord {
  const Port* port = nullptr;
  std::size_t word = 0;   // in the machine's GateSystem
  std::size_t place = 0;  // of its lowest bit in a packed state
};

// None if the machine leaves out steps.
std::vector<ControlWord> control_words(const Circuit& circuit, const Machine& machine);

class Coverage {
 public:
  Coverage(const Circuit& circuit, const Machine& machine);

  // From any thread.
  void meet(Words states, std::size_t words);

  // As in Program.
  [[nodiscard]] std::vector<std::string> unreached() const;
  [[nodiscard]] std::vector<Word> met() const;
  void add(Words met);

 private:
  std::vector<ControlWord> automata_;
  std::vector<std::atomic<bool>> met_;  // the control states of one automaton after another
  std::atomic<std::size_t> missing_{0};
};

}  // namespace lockstep::circuit
