// The variables of a gate system as those of a BDD manager, its gates as functions, and its states as cubes.
#pragma once

#include <unordered_map>

#include "engine/model/gate_system.hpp"
#include "engine/run/workspace.hpp"
#include "engine/symbolic/sets/product.hpp"

namespace lockstep::symbolic {

class Encoding {
 public:
  // A packed state has `words`.
  Encoding(GateSystem source, std::size_t words, Workspace& workspace);

  GateSystem gates;

  // Each latch has two variables: `now[i]`, and the one after it for its next value.
  std::vector<bdd::Variable> now;
  VariableSet is_now;
  VariableSet is_next;
  VariableSet is_input;

  bdd::Manager& manager() { return *manager_; }
  [[nodiscard]] Workspace& workspace() const { return workspace_; }

  std::vector<Bdd> functions_of(std::span<const Literal> literals);

  // The conjuncts of `step`.
  [[nodiscard]] const std::vector<Bdd>& constraints() const { return constraints_; }

  // Where some inputs meet the constraints and `goal`.
  [[nodiscard]] Bdd possible(const Bdd& goal) const { return possible_(goal); }

  // Neither is needed any more, and their nodes would weigh on the order.
  void drop_constraints() {
    constraints_.clear();
    possible_ = {};
  }

  // Where a propositional formula holds, reachable or not.
  Bdd states_of(const Formula& formula);
  Bdd initial_states();

  Bdd only(const State& state);
  [[nodiscard]] bool has(const Bdd& states, const State& state) const {
    return states.at(valuation_of(state));
  }

  // One of `states`, as much like `near` as is easy. That may be empty.
  [[nodiscard]] State pick(const Bdd& states, const State& near = {}) const;

  // Over both variables of these latches: each keeps its value.
  Bdd unchanged(std::span<const bdd::Variable> latches);

 private:
  [[nodiscard]] std::vector<bool> valuation_of(const State& state) const;

  Workspace& workspace_;
  std::size_t words_;
  std::optional<bdd::Manager> manager_;
  std::unordered_map<std::uint32_t, bdd::Variable> variables_;  // by node
  std::unordered_map<std::uint32_t, Bdd> probes_;               // likewise
  std::vector<Bdd> constraints_;
  Product possible_;
};

VariableSet operator|(VariableSet a, const VariableSet& b);

}  // namespace lockstep::symbolic
