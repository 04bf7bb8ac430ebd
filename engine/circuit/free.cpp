#include "engine/circuit/free.hpp"

#include <set>

#include "engine/circuit/structure.hpp"

namespace lockstep::circuit {
namespace {

// The machine without the variable's latches and domain.
void take_out(Machine& machine, const FreeVariable& variable) {
  const NodeSet latches = nodes_of(each(variable.latches, &Latch::now));
  const std::set<Literal> domain(variable.domain.begin(), variable.domain.end());
  std::erase_if(machine.latches, [&](const Latch& latch) { return latches.contains(latch.now.node()); });
  std::erase_if(machine.rules, [&](const Rule& rule) { return domain.contains(rule.constraints.front()); });
}

}  // namespace

std::vector<FreeVariable> free_variables(const Aig& logic, const Machine& machine,
                                         std::span<const Literal> watched) {
  const NodeSet latches = nodes_of(machine.now());
  std::unordered_map<std::uint32_t, Latch> fed;  // by its input
  Literals readers = joined(watched, machine.mistakes());
  for (const Latch& latch : machine.latches) {
    const std::uint32_t input = latch.next.node();
    const bool bare = logic.is_variable(input) && !latches.contains(input);
    if (!bare || !fed.emplace(input, latch).second) readers.push_back(latch.next);
  }
  for (const Literal variable : support(logic, readers)) fed.erase(variable.node());

  std::vector<FreeVariable> found;
  for (const Rule& rule : machine.rules) {
    FreeVariable variable{{}, rule.constraints};
    const Literals read = support(logic, rule.constraints);
    for (const Literal input : read) {
      if (const auto latch = fed.extract(input.node())) variable.latches.push_back(latch.mapped());
    }
    if (rule.total && !read.empty() && variable.latches.size() == read.size())
      found.push_back(std::move(variable));
  }
  for (const Latch& latch : machine.latches) {
    if (fed.contains(latch.next.node())) found.push_back({{latch}, {}});
  }
  return found;
}

FreeVariable together(std::span<const FreeVariable> variables) {
  FreeVariable all;
  for (const FreeVariable& variable : variables) {
    std::ranges::copy(variable.latches, std::back_inserter(all.latches));
    std::ranges::copy(variable.domain, std::back_inserter(all.domain));
  }
  return all;
}

Literals domain_now(Aig& logic, const FreeVariable& variable) {
  Rewriter stored(logic);
  for (const Latch& latch : variable.latches) stored.replace(latch.next, latch.now);
  return conjuncts(logic, stored(variable.domain));
}

// The first step is bound by all that the start ties to the variable, and later steps by the domain.
Absorbed absorb(Aig& logic, Machine machine, const FreeVariable& variable, Literal first, bool marked) {
  take_out(machine, variable);
  const Ties ties(logic, machine.start, machine.now());
  std::set<std::uint32_t> tied;
  for (const Latch& latch : variable.latches) tied.insert(ties.part_of(latch.now));
  tied.erase(Ties::kKnown);

  const Literals domain = domain_now(logic, variable);
  std::set<Literal> later(domain.begin(), domain.end());
  Literals legal;
  for (const Literal part : machine.start) {
    if (!tied.contains(ties.part_of(part))) continue;
    const bool always = later.erase(part) != 0;
    legal.push_back(always ? part : logic.either(!first, part));
    marked = marked || !always;
  }
  for (const Literal part : later) legal.push_back(logic.either(first, part));
  if (marked || !later.empty()) {
    machine.latches.push_back({first, kFalse});
    machine.start.push_back(first);
  }

  // The rules that read the variable now share inputs with `legal`, so they become one rule with it.
  Rule joint{legal, true};
  const NodeSet absorbed = nodes_of(each(variable.latches, &Latch::now));
  std::erase_if(machine.rules, [&](const Rule& rule) {
    const auto is_absorbed = [&](Literal read) { return absorbed.contains(read.node()); };
    if (std::ranges::none_of(support(logic, rule.constraints), is_absorbed)) return false;
    std::ranges::copy(rule.constraints, std::back_inserter(joint.constraints));
    joint.total = joint.total && rule.total;
    return true;
  });
  if (!joint.constraints.empty()) machine.rules.push_back(std::move(joint));
  return {std::move(machine), std::move(legal)};
}

Machine split_steps(Aig& logic, Machine machine, const FreeVariable& variable, Literal choosing) {
  take_out(machine, variable);
  for (Latch& latch : machine.latches) latch.next = logic.choose(choosing, latch.now, latch.next);
  for (Fault& fault : machine.faults) fault.when = logic.both(!choosing, fault.when);
  for (Rule& rule : machine.rules) {
    for (Literal& constraint : rule.constraints) constraint = logic.either(choosing, constraint);
  }
  Rule domain{{}, true};
  for (const Literal constraint : variable.domain)
    domain.constraints.push_back(logic.either(!choosing, constraint));
  if (!domain.constraints.empty()) machine.rules.push_back(std::move(domain));
  for (const Latch& latch : variable.latches)
    machine.latches.push_back({latch.now, logic.both(choosing, latch.next)});
  machine.latches.push_back({choosing, !choosing});
  machine.start.push_back(!choosing);
  return machine;
}

}  // namespace lockstep::circuit
