#include "engine/circuit/structure.hpp"

#include <optional>
#include <set>

namespace lockstep::circuit {

NodeSet nodes_of(std::span<const Literal> literals) {
  NodeSet nodes;
  for (const Literal literal : literals) nodes.insert(literal.node());
  return nodes;
}

Literals conjuncts(const Aig& logic, std::span<const Literal> conjunction) {
  Literals parts;
  Literals open(conjunction.rbegin(), conjunction.rend());
  std::unordered_set<std::uint32_t> seen{kTrue.code};
  while (!open.empty()) {
    const Literal part = open.back();
    open.pop_back();
    if (!seen.insert(part.code).second) continue;
    if (part.negated() || !logic.is_gate(part.node())) {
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
Ties::Ties(const Aig& logic, std::span<const Literal> roots, std::span<const Literal> known)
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

Literal Rewriter::operator()(Literal root) {
  std::vector<std::uint32_t> open;
  const auto result = [&](Literal literal) -> std::optional<Literal> {
    const auto found = done_.find(literal.node());
    if (found != done_.end()) return found->second ^ literal.negated();
    open.push_back(literal.node());
    return std::nullopt;
  };
  result(root);
  while (!open.empty()) {
    const std::uint32_t node = open.back();
    if (done_.contains(node)) {
      open.pop_back();
    } else if (from_.is_gate(node)) {
      const std::optional<Literal> right = result(from_.right(node));
      const std::optional<Literal> left = result(from_.left(node));
      if (left && right) done_[node] = to_.both(*left, *right);
    } else if (const auto definition = defined_.find(node); definition != defined_.end()) {
      if (const std::optional<Literal> value = result(definition->second)) done_[node] = *value;
    } else {
      done_[node] = &from_ == &to_ ? Literal::of_node(node) : to_.add_variable();
    }
  }
  return done_.at(root.node()) ^ root.negated();
}

Literals Rewriter::operator()(std::span<const Literal> roots) {
  Literals results;
  for (const Literal root : roots) results.push_back((*this)(root));
  return results;
}

}  // namespace lockstep::circuit
