// Cones of influence in one machine. After one pass over the machine, a cone costs as much as it holds.
#pragma once

#include <unordered_map>

#include "engine/circuit/netlist/machine.hpp"
#include "engine/logic/structure.hpp"

namespace lockstep::circuit {

class Influence {
 public:
  Influence(const Aig& logic, Machine machine, const Halt& halt);

  // The part of the machine that `roots` depend on, which is bisimilar to the whole. It also holds all that a
  // fault reads, and every group of constraints that might stop the machine or that restricts an input of the
  // cone.
  [[nodiscard]] Machine cone(std::span<const Literal> roots) const;

 private:
  [[nodiscard]] Literals start_of(const std::vector<Latch>& latches) const;

  const Aig& logic_;
  Machine machine_;
  std::unordered_map<std::uint32_t, std::size_t> latch_of_;  // by node
  InputPartition step_ties_;
  std::unordered_map<std::uint32_t, std::size_t> rule_of_;  // by part of the step
  std::vector<std::size_t> partial_rules_;
  InputPartition start_ties_;
  std::vector<std::vector<std::size_t>> conditions_;  // by part of the start
  bool can_start_;
};

}  // namespace lockstep::circuit
