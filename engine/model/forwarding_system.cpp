#include "engine/model/forwarding_system.hpp"

namespace lockstep {
namespace {

class EarKeepingProgram final : public ForwardingProgram {
 public:
  using ForwardingProgram::ForwardingProgram;

  [[nodiscard]] std::unique_ptr<Stepper> stepper(Ears /*ears*/, const Halt& halt) const override {
    return ForwardingProgram::stepper(Ears::keep, halt);
  }
};

class EarKeepingSystem final : public ForwardingSystem {
 public:
  using ForwardingSystem::ForwardingSystem;

  [[nodiscard]] std::unique_ptr<Program> compile(std::span<const Formula> labels,
                                                 const Halt& halt) const override {
    return std::make_unique<EarKeepingProgram>(inner->compile(labels, halt));
  }

  [[nodiscard]] GateSystem gates(std::span<const Atom> atoms, const Halt& halt) const override {
    GateSystem all = inner->gates(atoms, halt);
    all.hides_motion = true;
    return all;
  }
};

}  // namespace

std::shared_ptr<const TransitionSystem> with_ears_kept(std::shared_ptr<const TransitionSystem> system) {
  return std::make_shared<const EarKeepingSystem>(std::move(system));
}

}  // namespace lockstep
