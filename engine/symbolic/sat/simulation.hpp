// Runs the gates on the inputs that a solver has found. Only what this shows is believed.
#pragma once

#include "engine/symbolic/violation.hpp"

namespace lockstep::symbolic {

// The variables that are true. All others are false.
struct Stimulus {
  Literals start;                // latches, and the other variables of the start
  std::vector<Literals> inputs;  // by step
};

class Simulation {
 public:
  // It ends with the stimulus, or at the first step that breaks a constraint or has a fault. Throws
  // std::logic_error if the first state is not initial.
  Simulation(const GateSystem& gates, const Stimulus& stimulus, std::span<const Violation> violations,
             const Halt& halt);

  // The path of the system's packed states, if the run has one that does as violation `number` asks.
  [[nodiscard]] std::optional<Path> path_for(std::size_t number, std::size_t words) const;

  // So many states, packed from the first `latches`.
  [[nodiscard]] Path first_states(std::size_t count, std::size_t latches, std::size_t words,
                                  bool without_repeats) const;

  // Throws ModelFault if it ended at one.
  void report_fault() const;

 private:
  // Where its literals are among the watched ones: `bad`, `shown`, and then `fair`.
  [[nodiscard]] bool value(std::size_t step, std::size_t number, std::size_t literal) const {
    return values_[step][firsts_[number] + literal];
  }
  [[nodiscard]] std::pair<std::size_t, std::size_t> fair_loop(std::size_t number) const;

  const GateSystem& gates_;
  std::span<const Violation> violations_;
  std::vector<std::size_t> firsts_;        // by violation
  std::vector<std::vector<bool>> states_;  // by step and latch; there is one after each step that was taken
  std::vector<std::vector<bool>> values_;  // by step
  const GateSystem::Fault* fault_ = nullptr;
};

}  // namespace lockstep::symbolic
