#include "engine/circuit/simplify/influence.hpp"

#include <set>

#include "engine/logic/satisfy.hpp"

namespace lockstep::circuit {

Influence::Influence(const Aig& logic, Machine machine, const Halt& halt)
    : logic_(logic),
      machine_(std::move(machine)),
      step_ties_(logic, machine_.step(), machine_.now()),
      start_ties_(logic, machine_.start, {}),
      conditions_(start_ties_.parts() + 1),
      can_start_(satisfy(logic, machine_.start, &halt).has_value()) {
  for (std::size_t i = 0; i < machine_.latches.size(); ++i) latch_of_[machine_.latches[i].now.node()] = i;
  for (std::size_t group = 0; group < machine_.groups.size(); ++group) {
    for (const Literal constraint : machine_.groups[group].constraints)
      rule_of_[step_ties_.part_of(constraint)] = group;
    if (!machine_.groups[group].total) partial_rules_.push_back(group);
  }
  for (std::size_t i = 0; i < machine_.start.size(); ++i)
    conditions_[start_ties_.part_of(machine_.start[i])].push_back(i);
}

// Conditions that are tied to none of the latches only matter if they cannot be met.
Literals Influence::start_of(const std::vector<Latch>& latches) const {
  if (!can_start_) return {kFalse};
  std::set<std::uint32_t> parts;
  for (const Latch& latch : latches) parts.insert(start_ties_.part_of(latch.now));
  std::set<std::size_t> kept;
  for (const std::uint32_t part : parts) kept.insert(conditions_[part].begin(), conditions_[part].end());
  Literals start;
  for (const std::size_t i : kept) start.push_back(machine_.start[i]);
  return start;
}

Machine Influence::cone(std::span<const Literal> roots) const {
  Literals open = joined(roots, machine_.mistakes());
  std::set<std::size_t> latches;
  std::set<std::size_t> groups;
  const auto keep = [&](std::size_t group) {
    if (groups.insert(group).second)
      std::ranges::copy(machine_.groups[group].constraints, std::back_inserter(open));
  };
  std::ranges::for_each(partial_rules_, keep);

  std::vector<bool> reached(logic_.nodes());
  while (!open.empty()) {
    const std::uint32_t node = open.back().node();
    open.pop_back();
    if (reached[node]) continue;
    reached[node] = true;
    if (logic_.is_gate(node)) {
      open.insert(open.end(), {logic_.left(node), logic_.right(node)});
    } else if (const auto latch = latch_of_.find(node); latch != latch_of_.end()) {
      latches.insert(latch->second);
      open.push_back(machine_.latches[latch->second].next);
    } else if (step_ties_.part_of(node) != InputPartition::kKnown) {
      keep(rule_of_.at(step_ties_.part_of(node)));
    }
  }

  Machine cone{{}, {}, {}, machine_.faults};
  for (const std::size_t latch : latches) cone.latches.push_back(machine_.latches[latch]);
  for (const std::size_t group : groups) cone.groups.push_back(machine_.groups[group]);
  cone.start = start_of(cone.latches);
  return cone;
}

}  // namespace lockstep::circuit
