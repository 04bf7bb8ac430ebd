// A network that remembers what some conditions on inputs were in the last step.
//
// An input belongs to a step and labels belong to states. So each such condition gets a recorder: one more
// automaton of two states. Recorders do not count as motion, and traces leave them out.
#pragma once

#include "engine/csm/systems.hpp"

namespace lockstep::csm {

class RecordingSystem final : public NetworkSystem {
 public:
  RecordingSystem(std::shared_ptr<const NetworkSystem> whole, std::span<const Literal> conditions);

  // True in the states that follow a step in which the condition with this number was.
  [[nodiscard]] Literal recorded(std::size_t condition) const;

  [[nodiscard]] std::unique_ptr<Program> compile(std::span<const Formula> labels,
                                                 const Halt& halt) const override;
  [[nodiscard]] Trace describe(const Path& path, const Framing& framing, const Halt& halt) const override;
  [[nodiscard]] GateSystem gates(std::span<const Atom> atoms, const Halt& halt) const override;
  [[nodiscard]] std::vector<std::string> unreached(const Occurs& /*occurs*/) const override { return {}; }

 private:
  std::shared_ptr<const NetworkSystem> whole_;
};

bool reads_inputs(const Network& network, Literal condition);

}  // namespace lockstep::csm
