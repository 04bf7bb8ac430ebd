#include "engine/extended/legal_inputs.hpp"

#include <map>

#include "engine/circuit/netlist/machine.hpp"
#include "engine/logic/satisfy.hpp"
#include "engine/logic/structure.hpp"

namespace lockstep::extended {
namespace {

// Values of the inputs that meet `constraint` in every state. Each state that refutes a guess must allow the
// next.
std::optional<Literals> safe_values(const circuit::Circuit& circuit, Aig& logic, Literal constraint,
                                    const NodeSet& latches, const Halt& halt) {
  constexpr int kGuesses = 8;
  const auto fixing = [&](const Literals& valuation, bool of_latches) {
    Rewriter fixed(logic);
    for (const Literal value : valuation) {
      if (latches.contains(value.node()) == of_latches) fixed.replace(value, kTrue);
    }
    return fixed(constraint);
  };
  Literals demands{constraint};
  const Literal in_range = all_of(logic, circuit.always);
  for (int guess = 0; guess < kGuesses; ++guess) {
    std::optional<Literals> values = satisfy(logic, demands, &halt);
    if (!values) break;
    std::erase_if(*values, [&](Literal value) { return latches.contains(value.node()); });
    const Literal broken = !fixing(*values, false);
    const std::optional<Literals> state =
        broken == kFalse ? std::nullopt : satisfy(logic, std::array{broken, in_range}, &halt);
    if (!state) return values;
    demands.push_back(fixing(*state, true));
  }
  return std::nullopt;
}

}  // namespace

bool substitute_legal_inputs(const circuit::Circuit& circuit, Aig& logic, Rewriter& legal, const Halt& halt) {
  const Literals now = each(circuit.latches, &circuit::Latch::now);
  const NodeSet latches = nodes_of(now);
  const InputPartition partition(logic, circuit.step, now);
  std::map<std::uint32_t, Literal> groups;
  for (const Literal constraint : circuit.step) {
    Literal& group = groups.try_emplace(partition.part_of(constraint), kTrue).first->second;
    group = logic.both(group, constraint);
  }
  for (const auto& [part, constraint] : groups) {
    const std::optional<Literals> values = safe_values(circuit, logic, constraint, latches, halt);
    if (!values) return false;
    for (const Literal value : *values) legal.replace(value, logic.either(value, !constraint));
  }
  return true;
}

}  // namespace lockstep::extended
