// Widens a state that a solver has found to a cube, all of whose states do the same under the same inputs.
//
// The gates are simulated, and the value of each target is then justified backwards: a false gate needs only
// one false operand. It takes the one that is needed anyway, or else the one that rests on the dearest latch
// least.
#pragma once

#include <optional>

#include "engine/symbolic/sat/gate_solver.hpp"

namespace lockstep::symbolic {

// Literals of latches, sorted.
using Cube = Literals;

class Lifter {
 public:
  // By node: `next` is the next function of a latch, and `activity` says how welcome it is in a cube.
  Lifter(const Aig& logic, const std::vector<std::optional<Literal>>& next,
         const std::vector<float>& activity)
      : logic_(logic), next_(next), activity_(activity), nodes_(logic.nodes()) {}

  // `targets` are true in the solver's model. `inputs` gets those that are true and may matter.
  Cube lift(const GateSolver& solver, const Literals& targets, Literals& inputs);

 private:
  struct Node {
    std::uint32_t round = 0;  // the call in which the rest was set
    float price = 0;
    bool value = false;
    bool needed = false;
  };

  [[nodiscard]] bool value(Literal literal) const {
    return nodes_[literal.node()].value != literal.negated();
  }
  void simulate(const GateSolver& solver, Literal root);

  const Aig& logic_;
  const std::vector<std::optional<Literal>>& next_;
  const std::vector<float>& activity_;
  std::vector<Node> nodes_;
  std::uint32_t round_ = 0;
  std::vector<std::uint32_t> open_;
  std::vector<std::uint32_t> order_;  // operands first
};

}  // namespace lockstep::symbolic
