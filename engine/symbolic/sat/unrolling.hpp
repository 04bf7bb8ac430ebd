// Bounded model checking: the gates are copied for each step, and one solver is asked about ever longer
// paths.
//
// The copies are hashed and constants fold, so what the start decides never reaches the solver.
#pragma once

#include "engine/logic/cone.hpp"
#include "engine/symbolic/sat/gate_solver.hpp"
#include "engine/symbolic/sat/simulation.hpp"

namespace lockstep::symbolic {

class Unrolling {
 public:
  Unrolling(const GateSystem& gates, const Literals& goals, const Halt& halt);

  // States so far. The constraints of the step from the last are not yet required.
  [[nodiscard]] std::size_t length() const { return inputs_.size(); }
  void extend();

  // A path on which one of these goals, by their numbers, is true in the last state.
  std::optional<Stimulus> reach(std::span<const std::size_t> goals);

  // Any path of this length; `undecided` past a limit on conflicts.
  ClauseSolver::Answer any_path(Stimulus& stimulus, int conflicts);

  [[nodiscard]] std::uint64_t bytes() const;

 private:
  [[nodiscard]] Stimulus found() const;

  const GateSystem& gates_;
  const Halt& halt_;
  std::size_t goal_count_;
  Cone cone_;  // of the goals, the constraints and the next functions, in that order
  std::vector<std::optional<std::size_t>> latch_of_;  // by variable of the cone
  Aig logic_;
  Cnf cnf_;
  GateSolver solver_;

  std::vector<std::pair<Literal, Literal>> start_;  // its variables and all latches, with their copies
  Literals state_;                                  // after the last step
  Literals constraints_;                            // of the last step
  Literals goals_;                                  // in the last state
  std::vector<Literals> inputs_;                    // by step, for the variables of the cone that are inputs
};

}  // namespace lockstep::symbolic
