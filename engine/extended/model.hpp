// A network of automata with data, as a model.
//
// Its meaning is that of its circuit, which the symbolic engines take as it is. The pipeline takes a plain
// network instead if the variables can be unfolded into few enough local states; see unfolding.hpp.
#pragma once

#include "engine/extended/translation.hpp"
#include "engine/model/model.hpp"
#include "storage/halt.hpp"

namespace lockstep::extended {

// All that the forms of one model are made from.
struct Source {
  csm::Network network;
  Data data;
  Translation translation;
  std::vector<Formula> fairness = {};  // over the literals of the circuit, as the model's properties are

  Source(csm::Network control, Data rest, const Halt& halt)
      : network(std::move(control)), data(std::move(rest)), translation(network, data, halt) {}
};

class ExtendedModel final : public Model {
 public:
  // The formulas are over the literals of `network`. Throws Halted.
  ExtendedModel(csm::Network network, Data data, const std::vector<Formula>& fairness,
                const std::vector<Property>& stated, const Halt& halt);

  // The control states, and the arcs between them.
  [[nodiscard]] const csm::Network& network() const { return source_.network; }
  [[nodiscard]] const Model& as_circuit() const { return *circuit_; }

  [[nodiscard]] const Model& explicit_form(std::uint64_t work, const Halt& halt) const override;
  [[nodiscard]] Question question(const Property& property, Ears ears, Slicing slicing,
                                  const Halt& halt) const override;

  [[nodiscard]] std::shared_ptr<const TransitionSystem> whole(const Halt& halt) const override {
    return circuit_->whole(halt);
  }
  [[nodiscard]] std::shared_ptr<const TransitionSystem> common_system(const Halt& halt) const override {
    return circuit_->common_system(halt);
  }
  [[nodiscard]] std::optional<std::uint64_t> count_initial_states(const Halt& /*halt*/) const override {
    return 1;
  }
  void evaluate(const Trace& trace, std::size_t first, std::span<const Formula> formulas,
                const StepVisitor& visit, const Halt& halt) const override {
    circuit_->evaluate(trace, first, formulas, visit, halt);
  }
  [[nodiscard]] bool may_fault(const Halt& halt) const override { return circuit_->may_fault(halt); }
  [[nodiscard]] std::unique_ptr<FaultAnalysis> analyse_faults() const override {
    return circuit_->analyse_faults();
  }
  [[nodiscard]] std::optional<std::string> reject(const Trace& trace, Ears ears,
                                                  const Halt& halt) const override {
    return circuit_->reject(trace, ears, halt);
  }

 private:
  Source source_;
  std::unique_ptr<Model> circuit_;
  mutable EngineMutex lock_;
  mutable std::map<std::uint64_t, std::unique_ptr<Model>>
      unfolded_;  // by the work allowed; null if too little
};

}  // namespace lockstep::extended
