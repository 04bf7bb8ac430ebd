#include "engine/circuit/simplify/free_variables.hpp"

#include <numeric>
#include <set>

#include "engine/logic/rewriter.hpp"
#include "engine/logic/simulator.hpp"
#include "engine/logic/structure.hpp"
#include "engine/tuning.hpp"

namespace lockstep::circuit {
namespace {

// The machine without the variable's latches and constraints.
void take_out(Machine& machine, const FreeVariable& variable) {
  const NodeSet latches = nodes_of(each(variable.latches, &Latch::now));
  const std::set<Literal> own(variable.constraints.begin(), variable.constraints.end());
  std::erase_if(machine.latches, [&](const Latch& latch) { return latches.contains(latch.now.node()); });
  std::erase_if(machine.groups,
                [&](const ConstraintGroup& group) { return own.contains(group.constraints.front()); });
}

// True where the first `bits` latches spell one of `values`, which are sorted and agree on the higher bits.
Literal one_of(Aig& logic, const Literals& latches, std::size_t bits, std::span<const Word> values) {
  if (values.empty() || bits == 0) return Literal::constant(!values.empty());
  const auto ones =
      std::ranges::partition_point(values, [&](Word value) { return !bit_of(&value, bits - 1); });
  const Literal clear = one_of(logic, latches, bits - 1, {values.begin(), ones});
  return logic.choose(latches[bits - 1], one_of(logic, latches, bits - 1, {ones, values.end()}), clear);
}

// Latches that copy their inputs inherit the constraints. The values of others are listed, if that is cheap.
bool find_domain(Aig& logic, FreeVariable& variable) {
  const Literals next = each(variable.latches, &Latch::next);
  const Literals inputs = support(logic, joined(next, variable.constraints));
  if (inputs.size() == next.size() && nodes_of(inputs) == nodes_of(next)) {
    Rewriter stored(logic);
    for (const Latch& latch : variable.latches) stored.replace(latch.next, latch.now);
    variable.domain = conjuncts(logic, stored(variable.constraints));
    return true;
  }
  const Tape tape(logic, inputs, next, variable.constraints);
  if (inputs.size() > threshold::kInputsOfFreeVariable || tape.result_words() > 1) return false;
  std::vector<Word> rows(std::size_t{1} << inputs.size());
  std::iota(rows.begin(), rows.end(), 0);
  std::vector<Word> values(rows.size());
  Simulator().evaluate(tape, rows, values.data());
  std::erase_if(values, [&](Word value) { return tape.refused(&value); });
  std::ranges::sort(values);
  const Literal domain = one_of(logic, each(variable.latches, &Latch::now), next.size(), values);
  variable.domain = conjuncts(logic, {&domain, 1});
  return true;
}

}  // namespace

FreeVariables free_variables(Aig& logic, const Machine& machine, std::span<const Literal> watched) {
  const Literals readers = joined(watched, machine.mistakes());
  const InputPartition partition(logic, joined(joined(machine.next(), machine.step()), readers),
                                 machine.now());
  std::vector<FreeVariable> parts(partition.parts() + 1);
  std::vector<bool> bound(parts.size());
  bound[InputPartition::kKnown] = true;
  for (const Literal reader : readers) bound[partition.part_of(reader)] = true;
  for (const std::uint32_t node : partition.cone()) {
    if (logic.is_gate(node) && partition.part_of(logic.left(node)) != partition.part_of(logic.right(node))) {
      bound[partition.part_of(node)] = true;  // one operand is known, so it reads the state
    }
  }
  for (const Latch& latch : machine.latches) parts[partition.part_of(latch.next)].latches.push_back(latch);
  for (const ConstraintGroup& group : machine.groups) {
    const std::uint32_t part = partition.part_of(group.constraints.front());
    const auto inside = [&](Literal constraint) { return partition.part_of(constraint) == part; };
    if (group.total && std::ranges::all_of(group.constraints, inside)) {
      // Rules share no input, so together they can be met if each can.
      parts[part].several_groups = !parts[part].constraints.empty();
      std::ranges::copy(group.constraints, std::back_inserter(parts[part].constraints));
    } else {
      for (const Literal constraint : group.constraints) bound[partition.part_of(constraint)] = true;
    }
  }
  FreeVariables found;
  for (std::size_t part = 0; part < parts.size(); ++part) {
    if (bound[part] || parts[part].latches.empty()) continue;
    const bool listed = find_domain(logic, parts[part]);
    (listed ? found.usable : found.unlisted).push_back(std::move(parts[part]));
  }
  return found;
}

FreeVariable together(std::span<const FreeVariable> variables) {
  FreeVariable all;
  for (const FreeVariable& variable : variables) {
    std::ranges::copy(variable.latches, std::back_inserter(all.latches));
    std::ranges::copy(variable.constraints, std::back_inserter(all.constraints));
    std::ranges::copy(variable.domain, std::back_inserter(all.domain));
    all.several_groups = all.several_groups || variable.several_groups;
  }
  return all;
}

// The first step is bound by all that the start ties to the variable, and later steps by the domain.
Absorbed absorb(Aig& logic, Machine machine, const FreeVariable& variable, Literal first, bool marked) {
  take_out(machine, variable);
  const InputPartition partition(logic, machine.start, machine.now());
  std::set<std::uint32_t> tied;
  for (const Latch& latch : variable.latches) tied.insert(partition.part_of(latch.now));
  tied.erase(InputPartition::kKnown);

  std::set<Literal> later(variable.domain.begin(), variable.domain.end());
  Literals legal;
  for (const Literal part : machine.start) {
    if (!tied.contains(partition.part_of(part))) continue;
    const bool always = later.erase(part) != 0;
    legal.push_back(always ? part : logic.either(!first, part));
    marked = marked || !always;
  }
  for (const Literal part : later) legal.push_back(logic.either(first, part));
  if (marked || !later.empty()) {
    machine.latches.push_back({first, kFalse});
    machine.start.push_back(first);
  }

  // The groups that read the variable now share inputs with `legal`, so they become one group with it.
  ConstraintGroup joint{legal, true};
  const NodeSet absorbed = nodes_of(each(variable.latches, &Latch::now));
  std::erase_if(machine.groups, [&](const ConstraintGroup& group) {
    const auto is_absorbed = [&](Literal read) { return absorbed.contains(read.node()); };
    if (std::ranges::none_of(support(logic, group.constraints), is_absorbed)) return false;
    std::ranges::copy(group.constraints, std::back_inserter(joint.constraints));
    joint.total = joint.total && group.total;
    return true;
  });
  if (!joint.constraints.empty()) machine.groups.push_back(std::move(joint));
  return {std::move(machine), std::move(legal)};
}

Machine split_steps(Aig& logic, Machine machine, const FreeVariable& variable, Literal choosing) {
  take_out(machine, variable);
  for (Latch& latch : machine.latches) latch.next = logic.choose(choosing, latch.now, latch.next);
  for (Fault& fault : machine.faults) fault.when = logic.both(!choosing, fault.when);
  for (ConstraintGroup& group : machine.groups) {
    for (Literal& constraint : group.constraints) constraint = logic.either(choosing, constraint);
  }
  ConstraintGroup domain{{}, true};
  for (const Literal constraint : variable.constraints)
    domain.constraints.push_back(logic.either(!choosing, constraint));
  if (!domain.constraints.empty()) machine.groups.push_back(std::move(domain));
  for (const Latch& latch : variable.latches)
    machine.latches.push_back({latch.now, logic.both(choosing, latch.next)});
  machine.latches.push_back({choosing, !choosing});
  machine.start.push_back(!choosing);
  return machine;
}

}  // namespace lockstep::circuit
