// Builds the circuit from a design's constraints.
//
// The bits of the next state are replaced by the functions that assignments give them. A conjunct of
// TRANS or INVAR that equates such a bit with something else serves as its function too. Any bit that is
// left becomes an input, which the remaining constraints restrict.
#pragma once

#include <vector>

#include "engine/circuit/netlist/circuit.hpp"
#include "frontend/smv/bindings.hpp"
#include "frontend/smv/constraints.hpp"

namespace lockstep::smv {

class CircuitBuilder {
 public:
  // Reports circular assignments.
  CircuitBuilder(const Context& context, Constraints constraints);

  // The circuit's literal for one of the environment.
  Literal lower(Literal literal) { return bindings_.copy(literal).value; }
  Aig& logic() { return circuit_.logic; }
  [[nodiscard]] const FairnessConstraints<Literal>& fairness() const { return fairness_; }

  // True only if every state has a successor under every value of the input variables.
  [[nodiscard]] bool unconstrained() const { return unconstrained_; }

  // Makes a fault of an undefined value in a property.
  void watch(Undefined undefined);

  // Shows a boolean define in traces.
  void show(const std::string& name, Literal literal) { circuit_.signals.push_back({name, lower(literal)}); }

  // Shows the value of any define in traces.
  void show(circuit::Shown define) { circuit_.defines.push_back(lower(std::move(define))); }

  circuit::Circuit finish();

 private:
  circuit::Shown lower(circuit::Shown shown);
  void declare_ports(RangeProver& prover);
  void bind_definitions();
  void report_cycles(const Bindings& bindings, const std::vector<Equation>& equations, bool next) const;
  void check_for_cycles(const std::vector<Equation>& equations, bool next) const;
  void add_step(RangeProver& prover);
  void add_faults(Undefined undefined, bool at_start);

  const Context& context_;
  Constraints constraints_;
  circuit::Circuit circuit_;
  Bindings bindings_;
  FairnessConstraints<Literal> fairness_;
  bool unconstrained_ = true;
};

}  // namespace lockstep::smv
