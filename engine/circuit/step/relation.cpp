#include "engine/circuit/step/relation.hpp"

#include "engine/logic/structure.hpp"
#include "engine/tuning.hpp"

namespace lockstep::circuit {
namespace {

// The nodes of a group, while it is being put together.
struct Bundle {
  Literals unknowns;
  std::vector<std::uint32_t> gates;
};

// Every group costs a look-up for each row, so neighbouring parts that are tiny, or too many, are merged.
// Returns the group of each part.
std::vector<std::size_t> merge_parts(const Aig& logic, const InputPartition& partition) {
  struct Size {
    std::size_t unknowns = 0;
    std::size_t nodes = 0;
  };
  std::vector<Size> sizes(partition.parts() + 1);
  for (const std::uint32_t node : partition.cone()) {
    Size& size = sizes[partition.part_of(node)];
    size.unknowns += logic.is_variable(node) ? 1 : 0;
    ++size.nodes;
  }
  const std::size_t least_parts = (partition.parts() + threshold::kMostGroups - 1) / threshold::kMostGroups;
  std::vector<std::size_t> group_of(sizes.size());
  Size filled;
  std::size_t members = 0;
  for (std::size_t part = 1, group = 0; part < sizes.size(); ++part) {
    filled = {filled.unknowns + sizes[part].unknowns, filled.nodes + sizes[part].nodes};
    const bool tiny = filled.unknowns <= 6 && filled.nodes <= 32;
    if (members >= least_parts && !tiny) {
      ++group;
      filled = sizes[part];
      members = 0;
    }
    ++members;
    group_of[part] = group;
  }
  return group_of;
}

}  // namespace

Relation::Relation(const Aig& logic, std::span<const Literal> given, std::span<const Literal> outputs,
                   std::span<const Literal> constraints)
    : given_bits(given.size()) {
  const Literals conditions = conjuncts(logic, constraints);
  const InputPartition partition(logic, joined(outputs, conditions), given);
  const std::vector<std::size_t> group_of = merge_parts(logic, partition);

  std::vector<Bundle> bundles(partition.parts() == 0 ? 0 : group_of.back() + 1);
  std::vector<std::uint32_t> order;
  for (const std::uint32_t node : partition.cone()) {
    const std::uint32_t part = partition.part_of(node);
    if (part == InputPartition::kKnown) {
      order.push_back(node);
    } else if (logic.is_gate(node)) {
      bundles[group_of[part]].gates.push_back(node);
    } else {
      bundles[group_of[part]].unknowns.push_back(Literal::of_node(node));
    }
  }
  const std::size_t settled = order.size();
  for (const Bundle& bundle : bundles) {
    for (const Literal unknown : bundle.unknowns) order.push_back(unknown.node());
    order.insert(order.end(), bundle.gates.begin(), bundle.gates.end());
  }
  ternary = Tape(logic, given, outputs, conditions, order);

  const Literals known(given.begin(), given.end());
  auto first = static_cast<std::uint32_t>(ternary.nodes() - (order.size() - settled));
  for (const Bundle& bundle : bundles) {
    const auto belongs = [&](Literal root) {
      return partition.part_of(root) != InputPartition::kKnown &&
             group_of[partition.part_of(root)] == groups.size();
    };
    Group group;
    group.unknowns = static_cast<std::uint32_t>(bundle.unknowns.size());
    Literals own_outputs(outputs.size(), kFalse);
    for (std::uint32_t i = 0; i < outputs.size(); ++i) {
      if (!belongs(outputs[i])) continue;
      group.outputs.push_back(i);
      own_outputs[i] = outputs[i];
    }
    Literals own_conditions;
    for (std::size_t i = 0; i < conditions.size(); ++i) {
      if (!belongs(conditions[i])) continue;
      group.constraints.push_back(ternary.constraints[i]);
      own_conditions.push_back(conditions[i]);
    }
    const bool fits = given.size() + bundle.unknowns.size() <= 64;
    const Literals row = joined(fits ? known : padded(known), bundle.unknowns);
    group.tape = Tape(logic, row, own_outputs, own_conditions);

    const auto size = static_cast<std::uint32_t>(group.unknowns + bundle.gates.size());
    segments.push_back({first, size, static_cast<std::uint32_t>(key_words)});
    first += size;
    key_words += segments.back().key_words();
    groups.push_back(std::move(group));
  }
}

}  // namespace lockstep::circuit
