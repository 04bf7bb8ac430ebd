// One automaton as gates. Its local state is a binary number, and a choice between arcs is an input.
#pragma once

#include <functional>
#include <map>

#include "engine/csm/network.hpp"
#include "engine/logic/bitvector.hpp"
#include "engine/logic/rewriter.hpp"
#include "engine/logic/tape.hpp"

namespace lockstep::csm {

class AutomatonGates {
 public:
  using Signals = std::map<std::uint32_t, Literal>;  // by wire

  struct Step {
    Bits next;
    Literal leaves;  // some arc to another local state is possible
    Bits choice;     // the inputs that it added
  };

  // Is given a local state, and for each of its arcs the condition on which it is taken from there.
  using ArcVisitor = std::function<void(std::uint32_t local, const Literals& taken)>;

  // Adds the variables for `bits` to `logic`.
  AutomatonGates(const Automaton& automaton, Aig& logic, const Halt& halt);

  [[nodiscard]] const Bits& bits() const { return bits_; }
  [[nodiscard]] Literal is_in(std::uint32_t local) const;

  // Of a `within` or a `bit` wire of this automaton.
  [[nodiscard]] Literal value_of(const Wire& wire) const;

  // Makes each of `signals` true also where this automaton emits it.
  void add_emissions(const Network& network, Signals& signals) const;

  // `copy` takes guards to the new graph.
  Step step(Rewriter& copy, const ArcVisitor& visit = {}) const;

 private:
  Literals arcs_taken(const Literals& guards, Bits& choice) const;

  const Automaton& automaton_;
  Aig& logic_;
  const Halt& halt_;
  Bits bits_;
};

}  // namespace lockstep::csm
