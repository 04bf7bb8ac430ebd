// A machine as a transition system, with the way back from its paths to traces of the whole circuit.
#pragma once

#include "engine/circuit/netlist/shared_circuit.hpp"
#include "engine/circuit/simplify/free_variables.hpp"
#include "engine/circuit/trace/lift.hpp"

namespace lockstep::circuit {

// The whole circuit, then the latches that record what fairness and LTL read of a step. Many slices have one
// origin.
struct Origin {
  explicit Origin(Machine whole) : machine(std::move(whole)) {}

  Machine machine;
  std::optional<Lifter> lifter;  // the last one used; a drawing describes its states one by one
};

// How a machine came from the circuit.
struct Lineage {
  std::shared_ptr<Origin> origin;
  std::optional<Absorbed> absorbed;  // the slice just after free variables became inputs, if any did
  Literals freed;                    // the latches that became inputs
  std::optional<Literal> choosing;   // marks half steps, if steps were split
};

class MachineSystem final : public TransitionSystem {
 public:
  MachineSystem(std::shared_ptr<SharedCircuit> shared, Machine machine, Lineage lineage)
      : shared_(std::move(shared)), machine_(std::move(machine)), lineage_(std::move(lineage)) {}

  [[nodiscard]] std::size_t bits() const override { return machine_.latches.size(); }
  [[nodiscard]] bool total() const override { return machine_.total(); }
  [[nodiscard]] bool cheap_steps() const override;
  [[nodiscard]] std::unique_ptr<Program> compile(std::span<const Formula> labels,
                                                 const Halt& halt) const override;
  [[nodiscard]] Trace describe(const Path& path, const Framing& framing, const Halt& halt) const override;
  [[nodiscard]] std::unique_ptr<Driver> driver(const Halt& halt) const override;
  [[nodiscard]] GateSystem gates(std::span<const Atom> atoms, const Halt& halt) const override;
  [[nodiscard]] std::vector<std::string> unreached(const Occurs& occurs) const override;
  [[nodiscard]] std::size_t steps_in(Words states) const override;
  [[nodiscard]] std::optional<std::uint64_t> count_initial_states(Words states,
                                                                  const Halt& halt) const override;

 private:
  [[nodiscard]] Literals breaking_inputs(const Formula& broken) const;
  [[nodiscard]] State state_of_parent(const Framing& framing, const BitTrace& bit_trace) const;

  std::shared_ptr<SharedCircuit> shared_;
  Machine machine_;
  Lineage lineage_;
};

}  // namespace lockstep::circuit
