// Tells in which states some inputs meet the step constraints and make a goal true.
#pragma once

#include <optional>

#include "engine/circuit/netlist/machine.hpp"
#include "engine/circuit/step/enumerator.hpp"

namespace lockstep::circuit {

struct Probe {
  Probe(const Aig& logic, const Machine& machine, Literal goal);

  Tape sieve;  // the goal alone, which is plainly false in most states
  Relation relation;
};

// One worker's use of a probe.
class Prober {
 public:
  Prober(const Probe& probe, const Halt& halt) : probe_(probe), enumerator_(probe.relation, 1, halt) {}

  // The places of those states, in order. The list lasts until the next call.
  std::span<const std::size_t> find(Words states);

 private:
  const Probe& probe_;
  Simulator simulator_;
  Enumerator enumerator_;
  std::vector<Word> refusals_;
  std::vector<Word> candidates_;
  std::vector<std::uint8_t> counts_;
  std::vector<std::size_t> places_;
};

}  // namespace lockstep::circuit
