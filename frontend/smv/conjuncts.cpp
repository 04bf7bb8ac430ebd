#include "frontend/smv/conjuncts.hpp"

#include <unordered_set>

#include "engine/logic/satisfy.hpp"

namespace lockstep::smv {
namespace {

constexpr std::size_t kLargestGoal = 50'000;  // in gates
constexpr std::size_t kMostEffort = 3'000'000;
constexpr std::size_t kEffortPerVariable = 20;

}  // namespace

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

std::vector<Literal> conjuncts_of(const Aig& logic, std::span<const Literal> roots) {
  std::vector<Literal> found;
  std::unordered_set<std::uint32_t> seen{kTrue.code};
  std::vector<Literal> open(roots.rbegin(), roots.rend());
  while (!open.empty()) {
    const Literal literal = open.back();
    open.pop_back();
    if (!seen.insert(literal.code).second) continue;
    if (literal.negated() || !logic.is_gate(literal.node()) || as_equivalence(logic, literal)) {
      found.push_back(literal);
    } else {
      open.push_back(logic.right(literal.node()));
      open.push_back(logic.left(literal.node()));
    }
  }
  return found;
}

void RangeProver::assume(std::span<const Literal> bits, Literal range) {
  if (range == kTrue) return;
  for (const Literal bit : bits) ranges_[bit.node()] = range;
}

bool RangeProver::possible(Literal goal) {
  if (goal.is_constant() || effort_ > kMostEffort) return goal != kFalse;
  halt_.poll();
  std::vector<Literal> goals{goal};
  const std::vector<std::uint32_t> cone = logic_.cone(goals);
  effort_ += cone.size();
  if (cone.size() > kLargestGoal) return true;
  for (const std::uint32_t node : cone) {
    if (logic_.is_gate(node)) continue;
    effort_ += kEffortPerVariable;
    const auto range = ranges_.find(node);
    if (range != ranges_.end() && range->second != goals.back()) goals.push_back(range->second);
  }
  return satisfy(logic_, goals, &halt_).has_value();
}

}  // namespace lockstep::smv
