// Systems that stand in front of another, and change a little of it.
#pragma once

#include "engine/model/system.hpp"

namespace lockstep {

// Passes every call on.
class ForwardingProgram : public Program {
 public:
  explicit ForwardingProgram(std::unique_ptr<Program> inner) : inner_(std::move(inner)) {}

  [[nodiscard]] std::unique_ptr<Stepper> stepper(Ears ears, const Halt& halt) const override {
    return inner_->stepper(ears, halt);
  }
  [[nodiscard]] bool finds_ears() const override { return inner_->finds_ears(); }
  [[nodiscard]] std::vector<std::string> unreached() const override { return inner_->unreached(); }
  [[nodiscard]] std::vector<Word> parts_met() const override { return inner_->parts_met(); }
  void add_parts_met(Words met) const override { inner_->add_parts_met(met); }

 private:
  std::unique_ptr<Program> inner_;
};

// Passes on every call that an engine makes.
class ForwardingSystem : public TransitionSystem {
 public:
  explicit ForwardingSystem(std::shared_ptr<const TransitionSystem> system) : inner(std::move(system)) {}

  [[nodiscard]] std::size_t bits() const override { return inner->bits(); }
  [[nodiscard]] std::uint64_t variant() const override { return inner->variant(); }
  [[nodiscard]] bool total() const override { return inner->total(); }
  [[nodiscard]] bool cheap_steps() const override { return inner->cheap_steps(); }
  [[nodiscard]] Formula project(std::span<const Atom> watched, const Formula& where) const override {
    return inner->project(watched, where);
  }
  [[nodiscard]] std::unique_ptr<Program> compile(std::span<const Formula> labels,
                                                 const Halt& halt) const override {
    return inner->compile(labels, halt);
  }
  [[nodiscard]] std::unique_ptr<Program> compile_labels(std::span<const Formula> labels,
                                                        const Halt& halt) const override {
    return inner->compile_labels(labels, halt);
  }
  [[nodiscard]] GateSystem gates(std::span<const Atom> atoms, const Halt& halt) const override {
    return inner->gates(atoms, halt);
  }
  [[nodiscard]] std::vector<std::string> unreached(const Occurs& occurs) const override {
    return inner->unreached(occurs);
  }
  [[nodiscard]] Trace describe(const Path& path, const Framing& framing, const Halt& halt) const override {
    return inner->describe(path, framing, halt);
  }
  [[nodiscard]] std::size_t steps_in(Words states) const override { return inner->steps_in(states); }
  [[nodiscard]] std::optional<std::uint64_t> count_initial_states(Words states,
                                                                  const Halt& halt) const override {
    return inner->count_initial_states(states, halt);
  }

  const std::shared_ptr<const TransitionSystem> inner;
};

// `system`, with its ears whatever the run does with those of other systems.
std::shared_ptr<const TransitionSystem> with_ears_kept(std::shared_ptr<const TransitionSystem> system);

}  // namespace lockstep
