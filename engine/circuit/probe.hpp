// Tells in which states some inputs meet the step constraints and make a goal true.
#pragma once

#include <optional>

#include "engine/circuit/lister.hpp"
#include "engine/circuit/machine.hpp"

namespace lockstep::circuit {

struct Probe {
  Probe(const Aig& logic, const Machine& machine, Literal goal);

  Tape sieve;  // the goal alone, which is plainly false in most states
  Relation relation;
};

// One worker's use of a probe.
class Prober {
 public:
  Prober(const Probe& probe, const Halt& halt) : probe_(probe), lister_(probe.relation, 1, halt) {}

  // The places of those states, in order. The list lasts until the next call.
  std::span<const std::size_t> find(Words states);

 private:
  const Probe& probe_;
  Simulator simulator_;
  Lister lister_;
  std::vector<Word> refusals_;
  std::vector<Word> candidates_;
  std::vector<std::uint8_t> counts_;
  std::vector<std::size_t> places_;
};

}  // namespace lockstep::circuit
