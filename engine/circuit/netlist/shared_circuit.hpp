// What a model and all its systems share: the circuit, and the one graph in which all literals live.
//
// Slices, labels and traces add gates to the graph, so whoever uses it holds the mutex. Steppers never do:
// they run on tapes.
#pragma once

#include <map>
#include <mutex>

#include "engine/circuit/netlist/machine.hpp"
#include "engine/circuit/netlist/statistics.hpp"
#include "engine/logic/rewriter.hpp"
#include "engine/logic/structure.hpp"

namespace lockstep::circuit {

class SharedCircuit {
 public:
  explicit SharedCircuit(Circuit source) : circuit(std::move(source)) {}

  Circuit circuit;
  EngineMutex mutex;
  Statistics statistics;  // needs no lock

  // A variable that stands for "some inputs meet the step constraints and make `goal` true". That is a
  // property of a state, so it can be an atom, and be negated or conjoined like any other.
  Literal probe(Literal goal) {
    const auto [entry, fresh] = probes_.try_emplace(goal);
    if (fresh) goals_[entry->second = circuit.logic.add_variable()] = goal;
    return entry->second;
  }

  // `literal`, with each probe's goal in its place.
  Literal goal_of(Literal literal) {
    Rewriter unfolded(circuit.logic);
    for (const Literal variable : support(circuit.logic, {&literal, 1})) {
      if (const auto goal = goals_.find(variable); goal != goals_.end())
        unfolded.replace(variable, goal->second);
    }
    return unfolded(literal);
  }

  // By probe.
  [[nodiscard]] const std::map<Literal, Literal>& goals() const { return goals_; }

 private:
  std::map<Literal, Literal> probes_;
  std::map<Literal, Literal> goals_;
};

}  // namespace lockstep::circuit
