#include "engine/logic/structure.hpp"

#include <optional>
#include <set>

namespace lockstep {

NodeSet nodes_of(std::span<const Literal> literals) {
  NodeSet nodes;
  for (const Literal literal : literals) nodes.insert(literal.node());
  return nodes;
}

// !(a & b) & !(!a & !b) says that a and b differ. A gate's operands are sorted, so the pairs line up.
std::optional<std::pair<Literal, Literal>> as_equivalence(const Aig& logic, Literal literal) {
  if (!logic.is_gate(literal.node())) return std::nullopt;
  const Literal p = logic.left(literal.node());
  const Literal q = logic.right(literal.node());
  if (!p.negated() || !q.negated() || !logic.is_gate(p.node()) || !logic.is_gate(q.node()))
    return std::nullopt;
  const Literal a = logic.left(p.node());
  const Literal b = logic.right(p.node());
  if (logic.left(q.node()) != !a || logic.right(q.node()) != !b) return std::nullopt;
  return std::pair(a, b ^ !literal.negated());
}

Literals conjuncts(const Aig& logic, std::span<const Literal> conjunction, Equivalences equivalences) {
  Literals parts;
  Literals open(conjunction.rbegin(), conjunction.rend());
  std::unordered_set<std::uint32_t> seen{kTrue.code};
  while (!open.empty()) {
    const Literal part = open.back();
    open.pop_back();
    if (!seen.insert(part.code).second) continue;
    if (part.negated() || !logic.is_gate(part.node()) ||
        (equivalences == Equivalences::keep && as_equivalence(logic, part))) {
      parts.push_back(part);
    } else {
      open.push_back(logic.right(part.node()));
      open.push_back(logic.left(part.node()));
    }
  }
  return parts;
}

// An equation is the two conjuncts !(a & b) and !(!a & !b).
std::vector<std::pair<Literal, Literal>> equations_in(const Aig& logic, std::span<const Literal> parts) {
  std::vector<std::pair<Literal, Literal>> equations;
  std::set<std::pair<Literal, Literal>> excluded;
  for (const Literal part : parts) {
    if (!logic.is_gate(part.node())) continue;
    const Literal a = logic.left(part.node());
    const Literal b = logic.right(part.node());
    excluded.insert({a, b});
    if (excluded.contains({!a, !b})) equations.emplace_back(!a, b);
  }
  return equations;
}

Literal all_of(Aig& logic, std::span<const Literal> parts) {
  Literal all = kTrue;
  for (const Literal part : parts) all = logic.both(all, part);
  return all;
}

Literals support(const Aig& logic, std::span<const Literal> roots) {
  Literals variables;
  for (const std::uint32_t node : logic.cone(roots)) {
    if (logic.is_variable(node)) variables.push_back(Literal::of_node(node));
  }
  return variables;
}

// Union-find over the unknowns, in which the least node leads.
InputPartition::InputPartition(const Aig& logic, std::span<const Literal> roots,
                               std::span<const Literal> known)
    : cone_(logic.cone(roots)), part_(cone_.empty() ? 0 : cone_.back() + 1, kKnown) {
  const auto leader = [&](std::uint32_t node) {
    while (part_[node] != node) node = part_[node] = part_[part_[node]];
    return node;
  };
  const NodeSet given = nodes_of(known);
  for (const std::uint32_t node : cone_) {
    if (!logic.is_gate(node)) {
      part_[node] = given.contains(node) ? kKnown : node;
      continue;
    }
    const std::uint32_t left = leader(logic.left(node).node());
    const std::uint32_t right = leader(logic.right(node).node());
    part_[node] = std::max(left, right);
    if (left != kKnown && right != kKnown) part_[part_[node]] = std::min(left, right);
  }
  for (const std::uint32_t node : cone_) part_[node] = part_[node] == node ? ++parts_ : part_[part_[node]];
}

}  // namespace lockstep
