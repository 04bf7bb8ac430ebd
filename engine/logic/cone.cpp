#include "engine/logic/cone.hpp"

#include <algorithm>

namespace lockstep {

Cone::Cone(const Aig& logic, std::span<const Literal> literals) {
  const std::vector<std::uint32_t> nodes = logic.cone(literals);
  std::vector<std::uint32_t> place(nodes.size());
  const auto local = [&](Literal literal) {
    if (literal.is_constant()) return literal;
    const auto at = std::lower_bound(nodes.begin(), nodes.end(), literal.node()) - nodes.begin();
    return Literal::of_node(place[at]) ^ literal.negated();
  };
  std::uint32_t count = 0;
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    if (logic.is_gate(nodes[i])) continue;
    variables.push_back(Literal::of_node(nodes[i]));
    place[i] = ++count;
  }
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    if (!logic.is_gate(nodes[i])) continue;
    gates.push_back({local(logic.left(nodes[i])), local(logic.right(nodes[i]))});
    place[i] = ++count;
  }
  for (const Literal literal : literals) roots.push_back(local(literal));
}

}  // namespace lockstep
