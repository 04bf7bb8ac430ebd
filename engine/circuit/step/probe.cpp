#include "engine/circuit/step/probe.hpp"

#include "engine/logic/structure.hpp"

namespace lockstep::circuit {
namespace {

// The goal, with the constraints that bear on it: a total group matters only through shared inputs.
Literals with_constraints(const Aig& logic, const Machine& machine, Literal goal) {
  Literals all{goal};
  const InputPartition partition(logic, joined(all, machine.step()), machine.now());
  const auto tied = [&](Literal part) { return partition.part_of(part) == partition.part_of(goal); };
  for (const ConstraintGroup& group : machine.groups) {
    if (group.total && std::ranges::none_of(group.constraints, tied)) continue;
    all.insert(all.end(), group.constraints.begin(), group.constraints.end());
  }
  return all;
}

}  // namespace

Probe::Probe(const Aig& logic, const Machine& machine, Literal goal)
    : sieve(logic, machine.now(), {}, {&goal, 1}),
      relation(logic, machine.now(), {}, with_constraints(logic, machine, goal)) {}

std::span<const std::size_t> Prober::find(Words states) {
  const std::size_t words = probe_.sieve.words;
  refusals_.resize(states.size() / words);
  simulator_.ternary(probe_.sieve, states, refusals_.data());
  places_.clear();
  candidates_.clear();
  for (std::size_t i = 0; i < refusals_.size(); ++i) {
    if (refusals_[i] != 0) continue;
    places_.push_back(i);
    for (std::size_t word = 0; word < words; ++word) candidates_.push_back(states[i * words + word]);
  }
  counts_.resize(places_.size());
  enumerator_.sample(candidates_, counts_.data(), nullptr);
  std::size_t found = 0;
  for (std::size_t i = 0; i < counts_.size(); ++i) {
    if (counts_[i] != 0) places_[found++] = places_[i];
  }
  return {places_.data(), found};
}

}  // namespace lockstep::circuit
