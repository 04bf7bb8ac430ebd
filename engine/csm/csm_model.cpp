#include "engine/csm/csm_model.hpp"

#include <mutex>

#include "engine/csm/labeller.hpp"
#include "engine/csm/program.hpp"
#include "engine/csm/projection.hpp"
#include "engine/csm/replay.hpp"
#include "engine/csm/simplifier.hpp"

namespace lockstep::csm {

class CsmSystem final : public TransitionSystem {
 public:
  explicit CsmSystem(Network source) : network(std::move(source)), layout(network) {}

  [[nodiscard]] std::size_t bits() const override { return layout.bits; }
  [[nodiscard]] bool total() const override { return true; }
  [[nodiscard]] bool cheap_steps() const override { return true; }

  [[nodiscard]] Formula project(std::span<const Atom> watched, const Formula& where) const override {
    return project_on_automaton(network, watched, where);
  }

  [[nodiscard]] std::unique_ptr<Program> compile(std::span<const Formula> labels,
                                                 const Halt& halt) const override {
    return make_program(network, layout, labels, halt);
  }

  [[nodiscard]] std::unique_ptr<Program> compile_labels(std::span<const Formula> labels,
                                                        const Halt& halt) const override {
    return make_labeller(network, layout, labels, halt);
  }

  [[nodiscard]] Trace describe(const Path& path, const Framing& /*framing*/,
                               const Halt& halt) const override {
    return describe_path(network, layout, path, halt);
  }

  // Made on first use, which many commands never come to.
  [[nodiscard]] const Simplifier& simplifier(const Halt& halt) const {
    const std::lock_guard hold(simplifier_lock_);
    if (!simplifier_) simplifier_.emplace(network, halt);
    return *simplifier_;
  }

  Network network;
  Layout layout;

 private:
  mutable std::mutex simplifier_lock_;
  mutable std::optional<Simplifier> simplifier_;
};

CsmModel::CsmModel(Network network, std::vector<Formula> fairness)
    : system_(std::make_shared<const CsmSystem>(std::move(network))), fairness_(std::move(fairness)) {}

const Network& CsmModel::network() const { return system_->network; }

std::shared_ptr<const TransitionSystem> CsmModel::whole(const Halt& /*halt*/) const { return system_; }

// No automaton is ever left out: even one that nobody reads decides which arcs are ears.
Question CsmModel::question(const Property& property, Ears /*ears*/, Slicing slicing,
                            const Halt& halt) const {
  Question question{system_, property.formula, fairness_, property.premises, false, {}};
  if (slicing == Slicing::none) return question;
  const Simplifier& simplifier = system_->simplifier(halt);
  question.formula = simplifier.simplified(question.formula);
  for (Premise& premise : question.premises) premise.formula = simplifier.simplified(premise.formula);
  return question;
}

void CsmModel::evaluate(const Trace& trace, std::size_t first, std::span<const Formula> formulas,
                        const StepVisitor& visit, const Halt& halt) const {
  evaluate_trace(system_->network, system_->layout, trace, first, formulas, visit, halt);
}

std::optional<std::string> CsmModel::reject(const Trace& trace, Ears ears, const Halt& halt) const {
  const std::unique_ptr<Program> program = system_->compile({}, halt);
  const std::unique_ptr<Stepper> stepper = program->stepper(Ears::drop, halt);
  const auto ear_counts = [&](const Word* state) {
    return ears == Ears::keep ||
           same_state(successors_of(*stepper, state, 1).data(), state, stepper->words());
  };
  return reject_trace(system_->network, system_->layout, trace, ear_counts, halt);
}

}  // namespace lockstep::csm
