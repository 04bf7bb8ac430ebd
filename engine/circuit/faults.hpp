// The faults of a circuit, taken apart from its behaviour.
#pragma once

#include "engine/circuit/netlist/circuit.hpp"

namespace lockstep::circuit {

// A circuit and its specifications, as a reader made them.
struct Source {
  Circuit circuit;
  std::vector<Specification> specs;
};

std::unique_ptr<FaultAnalysis> analyse_faults(std::shared_ptr<const Source> source);

// True in a step that is at fault.
Literal faulty_step(Circuit& circuit);

}  // namespace lockstep::circuit
